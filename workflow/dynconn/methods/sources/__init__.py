"""Source imaging with structured sparsity (Montoya Martínez 2014)."""
