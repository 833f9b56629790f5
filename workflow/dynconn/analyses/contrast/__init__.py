"""The study's networks, and the comparisons among them."""
