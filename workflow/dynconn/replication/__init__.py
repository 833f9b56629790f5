"""Reruns the source works' experiments and judges their claims."""
