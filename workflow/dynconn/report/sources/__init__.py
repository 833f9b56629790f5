"""The source-imaging section."""
