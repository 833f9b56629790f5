"""Steps of the transitions analysis."""
