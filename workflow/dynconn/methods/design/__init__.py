"""One permutation engine for all designs: a linear model with one row per subject."""
