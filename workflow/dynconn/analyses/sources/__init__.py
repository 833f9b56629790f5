"""What source imaging fits, and how its estimates are stored and averaged."""
