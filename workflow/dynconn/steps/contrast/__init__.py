"""Steps of the contrast analysis."""
