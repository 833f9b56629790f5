"""The section on event-related waveforms."""
