"""The group's time-varying networks, and the tables of their states."""
