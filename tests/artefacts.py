"""Simulated artefacts to add to recordings, as channel × time volts."""

import numpy as np
from scipy import signal

from dynconn.io.channels import montage_positions
from dynconn.simulate.pulse import electrocardiogram, heartbeats
from dynconn.simulate.scalp import blinks


def places(names):
    return np.array([montage_positions()[name] for name in names])


def blinking(names, n_times, sfreq, rng, microvolts=120):
    distances = np.linalg.norm(places(names) - [0, 0.11, -0.01], axis=1)
    field = (distances.min() / distances) ** 3
    return 1e-6 * microvolts * np.outer(field, blinks(n_times, sfreq, rng, every=3))


def muscle(names, n_times, sfreq, rng, microvolts=20):
    """Waxing and waning broad-band noise under each temple."""
    total = 0
    for site in ("FT7", "FT8"):
        field = np.exp(-np.linalg.norm(places(names) - montage_positions()[site], axis=1) / 0.025)
        high_pass = signal.butter(1, 20, "high", fs=sfreq)
        noise = signal.lfilter(*high_pass, rng.normal(size=n_times))
        bursts = np.repeat(rng.gamma(2, 0.5, n_times), round(sfreq / 2))[:n_times]
        total = total + np.outer(field / field.max(), noise * bursts)
    return 1e-6 * microvolts * total


def heart(names, n_times, sfreq, rng, microvolts=25):
    field = places(names) @ [0.8, 0.5, 0.3]
    course = electrocardiogram(heartbeats(n_times / sfreq, rng), n_times, sfreq)
    return 1e-6 * microvolts * np.outer(field / np.abs(field).max(), course)
