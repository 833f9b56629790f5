"""The steps of the Granger analysis."""
