"""Cuts a subject into windows; a step for each kind of signal."""
