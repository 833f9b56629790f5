"""Coupled factorisation of EEG spectra and BOLD signals (Karahan 2015, chapter 4)."""
