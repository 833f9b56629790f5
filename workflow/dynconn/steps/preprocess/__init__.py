"""Steps from recordings to clean epochs."""
