"""The step that solves the template head."""
