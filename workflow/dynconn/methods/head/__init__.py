"""The template anatomy and its lead fields."""
