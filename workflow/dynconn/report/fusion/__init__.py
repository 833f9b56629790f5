"""The report section of the EEG–fMRI fusion."""
