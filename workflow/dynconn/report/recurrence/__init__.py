"""The recurring states section of the report."""
