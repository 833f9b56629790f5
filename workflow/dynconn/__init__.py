"""Dynamic brain networks from EEG and fMRI."""

__version__ = "0.1.0"
