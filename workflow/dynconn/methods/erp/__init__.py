"""Event-related waveforms as the common part of neighbouring electrodes."""
