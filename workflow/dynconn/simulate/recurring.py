"""Plants states that recur into any background of EEG, and makes a background stationary."""

from typing import NamedTuple

import mne
import numpy as np
from scipy import fft

from dynconn.simulate.scalp import pink_noise

CAP_16 = (
    *("Fp1", "Fp2", "F7", "F3", "F4", "F8", "T7", "Cz"),
    *("T8", "P7", "P3", "P4", "P8", "O1", "O2", "Pz"),
)
SFREQ = 100.0
_FREQUENCIES = (6.0, 10.0, 20.0)
_SHORTEST = 2.0
# In metres: a source's reach over the scalp, and how far it lies from the group's.
_REACH, _SCATTER = 0.04, 0.008


class Pattern(NamedTuple):
    """A state: two sources that share a rhythm."""

    channels: np.ndarray
    frequency: float
    lag: float = 1.0
    """In radians. With 0 the two act as one source, and nothing is coupled at a lag."""


def cap(channels: tuple[str, ...] = CAP_16) -> tuple[mne.Info, np.ndarray]:
    """With the channel × 3 positions."""
    info = mne.create_info(list(channels), SFREQ, "eeg").set_montage("fsaverage_1005")
    return info, np.array([channel["loc"][:3] for channel in info["chs"]])


def draw_patterns(n_states: int, n_channels: int, rng: np.random.Generator) -> list[Pattern]:
    pairs = rng.choice(n_channels, (n_states, 2), replace=False)
    return [Pattern(pair, rng.choice(_FREQUENCIES)) for pair in pairs]


def draw_timeline(
    n_states: int, n_times: int, sfreq: float, dwell: float, rng: np.random.Generator
) -> np.ndarray:
    """Each sample's state. Visits last 2 s or more, and `dwell` seconds on average."""
    most = int(n_times / sfreq / _SHORTEST) + 1
    lengths = np.ceil(sfreq * (_SHORTEST + rng.exponential(dwell - _SHORTEST, most))).astype(int)
    states = (rng.integers(n_states) + np.cumsum(rng.integers(1, n_states, most))) % n_states
    return np.repeat(states, lengths)[:n_times]


def with_states(
    background: np.ndarray,
    positions: np.ndarray,
    sfreq: float,
    patterns: list[Pattern],
    timeline: np.ndarray,
    strength: float,
    rng: np.random.Generator,
) -> np.ndarray:
    """One subject, whose sources have their own place, frequency and size.

    `strength` is a source's typical amplitude, as a share of the median channel's.
    """
    values, n_times = background.copy(), background.shape[1]
    size = strength * np.median(background.std(axis=1)) * rng.lognormal(0, 0.25)
    frequencies = fft.rfftfreq(n_times, 1 / sfreq)
    for state, pattern in enumerate(patterns):
        shape = np.exp(-((frequencies - rng.normal(pattern.frequency, 0.5)) ** 2) / 2)
        rhythm = fft.ifft(shape * rng.standard_normal(2 * len(shape)).view(complex), n_times)
        rhythm *= size / rhythm.real.std() * (timeline == state)
        centres = positions[pattern.channels] + rng.normal(0, _SCATTER, (2, 3))
        sources = np.outer([1, np.exp(-1j * pattern.lag)], rhythm).real
        values += _fields(positions, centres) @ sources
    return values


def mixed_noise(
    positions: np.ndarray, n_times: int, sfreq: float, rng: np.random.Generator
) -> np.ndarray:
    """A stationary background: pink sources of unequal size, each seen by several channels."""
    count = 2 * len(positions)
    centres = positions[rng.integers(len(positions), size=count)] + rng.normal(0, 0.02, (count, 3))
    fields = _fields(positions, centres) * rng.lognormal(0, 0.4, count)
    noise = pink_noise(count + len(positions), n_times, sfreq, rng)
    return fields.astype(np.float32) @ noise[:count] + 0.2 * noise[count:]


def stationary(values: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """A surrogate with the same spectra and cross-spectra, and no states."""
    spectrum = fft.rfft(values)
    turns = np.exp(2j * np.pi * rng.random(spectrum.shape[1])).astype(spectrum.dtype)
    return fft.irfft(spectrum * turns, values.shape[1])


def _fields(positions: np.ndarray, centres: np.ndarray) -> np.ndarray:
    """Channel × source, against the average reference."""
    fields = np.exp(-np.sum((positions[:, None] - centres) ** 2, axis=2) / (2 * _REACH**2))
    return fields - fields.mean(axis=0)
