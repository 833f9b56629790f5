"""The study's overview of data quality, and whether artefacts follow what is compared."""
