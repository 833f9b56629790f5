"""What the Snakefile needs. Its imports stay light, as every job pays for them."""
