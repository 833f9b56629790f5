"""The contrast section of the report."""
