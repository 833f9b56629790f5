"""The transitions section of the report."""
