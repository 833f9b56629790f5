"""The report section of the Granger analysis."""
