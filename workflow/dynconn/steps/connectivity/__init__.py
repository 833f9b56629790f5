"""Steps of the connectivity stage."""
