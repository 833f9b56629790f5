"""Finding the moments at which continuous EEG switches state."""
