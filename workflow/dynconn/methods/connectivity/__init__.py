"""Measures of connectivity, and their estimation from trials."""
