"""One module per analysis, named after it and found by that name."""
