"""Steps of the event-related waveform analysis."""
