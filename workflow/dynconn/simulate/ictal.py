"""Simulated seizures, which evolve in frequency and size, and spread."""

from typing import NamedTuple

import numpy as np

from dynconn.simulate.interictal import fade, muscle
from dynconn.simulate.scalp import Head, pink_noise

_SUBTLE_SHARE, _GENERALISED_SHARE = 0.25, 0.3
_QUIET_START, _LONGEST = 60.0, 120.0


class Seizure(NamedTuple):
    onset: float
    duration: float
    generalised: bool
    subtle: bool
    """A subtle seizure is at most about as large as the background, and brings no muscle."""


def draw_seizures(count: int, duration: float, rng: np.random.Generator) -> list[Seizure]:
    """One seizure in each of `count` equal parts of the recording, too far apart to be merged."""
    part, seizures = duration / max(count, 1), []
    for index in range(count):
        generalised = bool(rng.random() < _GENERALISED_SHARE)
        shortest, longest = (10, 60) if generalised else (20, _LONGEST)
        length = round(np.exp(rng.uniform(np.log(shortest), np.log(longest))))
        onset = round(index * part + rng.uniform(_QUIET_START, part - length - _QUIET_START))
        seizures.append(Seizure(onset, length, generalised, bool(rng.random() < _SUBTLE_SHARE)))
    return seizures


def add_seizure(
    eeg: np.ndarray,
    seizure: Seizure,
    fields: np.ndarray,
    head: Head,
    sfreq: float,
    rng: np.random.Generator,
) -> None:
    """Add it in place. `fields` are channel × source, at the size of the background."""
    start, n_times = round(seizure.onset * sfreq), round(seizure.duration * sfreq)
    stretch, progress = eeg[:, start : start + n_times], np.linspace(0, 1, n_times)
    if seizure.generalised:
        first, last = rng.uniform(3.2, 4.5), rng.uniform(2.2, 3)
    else:
        first, last = np.exp(rng.uniform(np.log(5), np.log(16))), rng.uniform(2, 4)

    def wobble(spread: float) -> np.ndarray:
        knots = np.linspace(0, 1, round(2 * seizure.duration))
        return np.exp(np.interp(progress, knots, rng.normal(0, spread, len(knots))))

    phase = 2 * np.pi * np.cumsum(first * (last / first) ** progress * wobble(0.08)) / sfreq
    size = rng.uniform(0.7, 1.3) if seizure.subtle else rng.uniform(2, 5)
    slowing = rng.uniform(0.3, 1)  # Irregular slow activity builds up beside the rhythm.
    for index, field in enumerate(fields.T):
        if seizure.generalised:
            wave = _spike_wave(phase + rng.normal(0, 0.2)) / np.sqrt(len(fields.T))
        else:
            lagged = phase + (rng.uniform(0.3, 1.5) if index else 0)
            joins = rng.uniform(0.1, 0.5) if index else -0.05
            growth = np.clip((progress - joins) / 0.3, 0, 1) * (0.6 if index else 1)
            wave = growth * 1.3 * (np.sin(lagged) + 0.4 * np.sin(2 * lagged + 1))
        wave = wave + slowing * pink_noise(1, n_times, sfreq, rng)[0] * progress
        stretch += size * field[:, None] * wave * wobble(0.25) * fade(n_times, sfreq / 2)
    if not seizure.subtle and rng.random() < 0.5:
        tense = stretch[:, n_times // 3 :]
        sites = ("T7", "T8", "Fp1", "Fp2")
        tense += rng.uniform(30e-6, 120e-6) * muscle(head, sites, tense.shape[1], sfreq, rng)


def _spike_wave(phase: np.ndarray) -> np.ndarray:
    """A spike and a slow wave per cycle, of unit variance."""
    wave = np.sin(phase) + 2 * np.exp(12 * (np.cos(phase + 0.6) - 1))
    return (wave - wave.mean()) / wave.std()
