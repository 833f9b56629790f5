"""What one job stores for the next."""
