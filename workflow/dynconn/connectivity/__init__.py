"""From trials to networks, for every analysis of networks."""
