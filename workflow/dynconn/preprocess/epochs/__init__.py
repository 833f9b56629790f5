"""Trials: cutting, pooling, who takes part, and loading."""
