"""A reader for each format that needs more than `mne.io.read_raw`."""
