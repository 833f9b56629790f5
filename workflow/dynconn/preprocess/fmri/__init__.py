"""Gathering and cleaning of fMRI series."""
