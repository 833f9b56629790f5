"""From users' recordings to what the analyses load."""
