"""Steps of the replication report."""
