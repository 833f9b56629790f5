"""Two theta sources on any background, and the things that they may do around an event."""

import numpy as np

from dynconn.simulate.scalp import Head

CASES = ("nothing", "one evoked", "two evoked", "one stronger", "coupled")
SPAN = (0.0, 0.45)
_UNDER = ("F3", "P4")
_LAG, _DELAY, _RAMP = np.pi / 3, 0.04, 0.08


def source_maps(head: Head, rng: np.random.Generator) -> np.ndarray:
    """Channel × 2, each peaking at 1. Subjects differ in the sources' places and tilts."""
    points = np.array([head.below(name) for name in _UNDER]) + rng.normal(0, 0.005, (2, 3))
    maps = head.topographies(points, 0.3, rng)
    return maps / np.abs(maps).max(axis=0)


def source_trials(
    case: str, n_trials: int, times: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """Trial × 2 × time, of amplitude 1 outside `SPAN`. Only `coupled` makes the two interact."""
    frequency = rng.normal(5.5, 0.3)
    around = np.linspace(-3, 3, 25)  # Hz, for a rhythm that waxes and wanes.
    noise = rng.standard_normal((n_trials, 2, len(around), 2)) @ [1, 1j]
    waves = np.exp(2j * np.pi * np.outer(frequency + around, times))
    rhythms = (noise * np.exp(-(around**2) / 2)) @ waves
    rhythms /= np.sqrt(np.mean(np.abs(rhythms) ** 2))

    def envelope(at: np.ndarray) -> np.ndarray:
        return np.clip(np.minimum(at - SPAN[0], SPAN[1] - at) / _RAMP + 0.5, 0, 1)

    during, sources = envelope(times), rhythms.real
    if case == "one stronger":
        sources[:, 0] *= 1 + during
    elif case == "coupled":
        following = (rhythms[:, 0] * np.exp(-1j * _LAG)).real
        sources[:, 1] = np.sqrt(1 - during) * sources[:, 1] + np.sqrt(during) * following
    elif case.endswith("evoked"):
        for source in range(1 if case == "one evoked" else 2):
            late = times - source * _DELAY
            sources[:, source] += envelope(late) * np.sin(2 * np.pi * frequency * late)
    return sources
