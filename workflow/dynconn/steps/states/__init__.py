"""Steps of the network-states analysis."""
