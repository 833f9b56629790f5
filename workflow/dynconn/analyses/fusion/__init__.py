"""The EEG spectrum, the BOLD signal and the lead field on common axes, and their atoms."""
