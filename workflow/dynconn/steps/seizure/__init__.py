"""Steps of the seizure analysis."""
