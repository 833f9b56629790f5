"""One module per simulated study, named after it and found by that name."""
