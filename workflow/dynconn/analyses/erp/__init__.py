"""The trials at a few electrodes, and the tables of their waveforms."""
