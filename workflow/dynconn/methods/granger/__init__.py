"""Directed influence between fMRI series (Karahan 2015, chapter 5)."""
