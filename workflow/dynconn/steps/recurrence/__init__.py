"""Steps of the recurrence analysis."""
