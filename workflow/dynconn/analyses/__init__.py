"""What serves one analysis, between its steps and its mathematics."""
