"""Steps of source imaging."""
