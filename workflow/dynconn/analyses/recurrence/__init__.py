"""What serves the recurrence analysis alone."""
