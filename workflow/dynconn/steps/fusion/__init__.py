"""Steps of the EEG–fMRI fusion."""
