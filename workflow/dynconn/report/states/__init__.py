"""The network-states section."""
