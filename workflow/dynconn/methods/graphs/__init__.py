"""Networks from windows of EEG, their spectra, and distances between them."""
