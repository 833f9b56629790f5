"""Causal seizure detectors that need no training, and their scoring against labels."""
