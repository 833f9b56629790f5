"""Brings the EEG spectrum, the BOLD signal and the lead field to common axes."""
