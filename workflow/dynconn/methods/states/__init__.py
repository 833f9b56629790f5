"""Change points and state summaries of a group's time-varying network."""
