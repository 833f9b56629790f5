"""Words and plots for the comparisons of a design, in any section."""
