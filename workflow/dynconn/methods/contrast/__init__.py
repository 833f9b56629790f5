"""Tests and effect sizes for differences between two sets of networks."""
