"""States of the network that come back, and that all subjects share."""
