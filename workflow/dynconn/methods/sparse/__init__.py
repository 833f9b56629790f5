"""Signals as a sparse common part plus sparse innovations (Mahyari 2017, chapters 4 and 5)."""
