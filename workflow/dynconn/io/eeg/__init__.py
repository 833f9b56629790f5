"""EEG files of every format, and their events."""
