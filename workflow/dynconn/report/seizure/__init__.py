"""The seizure section of the report."""
