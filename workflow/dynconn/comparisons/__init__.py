"""From a study's design to its comparisons and their tables, for every analysis."""
