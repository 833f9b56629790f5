"""Steps that bring fMRI into the form that the analyses read."""
