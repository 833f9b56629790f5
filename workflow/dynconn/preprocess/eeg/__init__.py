"""Cleaning and referencing of EEG."""
