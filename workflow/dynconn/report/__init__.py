"""Figures and page templates. Nothing here computes a statistic."""
