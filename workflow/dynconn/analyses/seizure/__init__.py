"""Seizure labels, stored scores and their tables."""
