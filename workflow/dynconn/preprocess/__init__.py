"""Cleaning, epoching and referencing of MNE objects."""
