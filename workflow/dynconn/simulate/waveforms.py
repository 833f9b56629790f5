"""Trials of an error-related potential at five neighbouring electrodes."""

import numpy as np

from dynconn.simulate.scalp import pink_noise

SFREQ = 128.0
TIMES = np.arange(-12, 65) / SFREQ
_GAINS = np.array([1.2, 1.05, 1.0, 0.9, 0.85])
# Latency and SD in seconds, and amplitude in µV, of the negativity and the positivity after it.
_PEAKS = np.array([[0.06, 0.025, -8.0], [0.3, 0.08, 9.0]])


def error_potential(n_trials: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """One subject's true waveform, and trial × electrode × time in µV.

    Subjects differ in each peak's latency, width and size. The electrodes share 1/f noise of 8 µV,
    and each has 4 µV of its own.
    """
    latency, width, size = (_PEAKS * rng.lognormal(0, [0.15, 0.2, 0.4], _PEAKS.shape)).T
    waveform = np.exp(-0.5 * ((TIMES[:, None] - latency) / width) ** 2) @ size
    noise = pink_noise(6 * n_trials, 256, SFREQ, rng)[:, : len(TIMES)].reshape(n_trials, 6, -1)
    return waveform, _GAINS[:, None] * waveform + 8 * noise[:, :1] + 4 * noise[:, 1:]
