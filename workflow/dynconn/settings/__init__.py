"""Typed config models: the only home of defaults and validation."""
