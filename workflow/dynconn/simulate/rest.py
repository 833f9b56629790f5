"""Simulated continuous EEG that switches between states, on a background that drifts."""

from typing import NamedTuple

import mne
import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.signal import lfilter

from dynconn.simulate.scalp import CAP_32, blink_topography, blinks, make_head, pink_noise, rhythm

SFREQ = 128.0
STATES = {"eyes": ("eyes_open", "eyes_closed"), "senses": ("rest", "visual", "rest", "auditory")}
_POSTERIOR, _AUDITORY = ("O1", "Oz", "O2", "P3", "P4"), ("T7", "T8")
_MUSCLES = ("T7", "T8", "F7", "F8", "Fp1", "Fp2")
_N_BACKGROUND = 80
_BLOCK_SECONDS = (15.0, 40.0)
_DRIFT_SECONDS = 15.0


class Blocks(NamedTuple):
    onsets: np.ndarray
    names: np.ndarray

    def during(self, state: str, n_times: int) -> np.ndarray:
        """1 inside the state and 0 outside, with ramps of half a second."""
        index = np.searchsorted(self.onsets, np.arange(n_times) / SFREQ, side="right") - 1
        return uniform_filter1d((self.names[index] == state).astype(float), round(SFREQ / 2))


def draw_blocks(task: str, duration: float, rng: np.random.Generator) -> Blocks:
    lengths = rng.uniform(*_BLOCK_SECONDS, int(duration / _BLOCK_SECONDS[0]) + 1)
    changes = np.round(np.cumsum(lengths) * 4) / 4
    onsets = np.append(0.0, changes[changes < duration - _BLOCK_SECONDS[0]])
    return Blocks(onsets, np.resize(STATES[task], len(onsets)))


def simulate_rest(
    blocks: Blocks, duration: float, effect: float, rng: np.random.Generator
) -> mne.io.RawArray:
    """One recording, with its blocks as annotations.

    Closing the eyes raises posterior alpha and stops the blinks. A visual block swaps that alpha
    for coupled beta, and an auditory block couples the temporal lobes in theta. All the while,
    every source's power and the muscle tone drift, and there are muscle bursts and jolts.
    """
    n_times, head = round(duration * SFREQ), make_head(CAP_32, SFREQ)
    planted = np.array([head.below(name) for name in (*_POSTERIOR, *_AUDITORY)])
    points = [planted + rng.normal(0, 0.004, planted.shape), head.random_points(_N_BACKGROUND, rng)]
    tilts = np.repeat([0.3, 0.7], [len(planted), _N_BACKGROUND])[:, None]
    gains = head.topographies(np.concatenate(points), tilts, rng)
    background = 4 * pink_noise(_N_BACKGROUND, n_times, SFREQ, rng)
    background *= _drift(_N_BACKGROUND, n_times, 0.15, rng)
    activity = np.concatenate([_state_sources(blocks, n_times, effect, rng), background])
    microvolts = gains @ activity + rng.normal(0, 1, (len(CAP_32), n_times))
    eyes_open = 1 - min(effect, 1) * blocks.during("eyes_closed", n_times)
    microvolts += 100 * np.outer(blink_topography(head), eyes_open * blinks(n_times, SFREQ, rng))
    _add_movement(microvolts, [CAP_32.index(name) for name in _MUSCLES], rng)

    raw = mne.io.RawArray(microvolts * 1e-6, head.info, verbose="error")
    lengths = np.diff(blocks.onsets, append=duration)
    return raw.set_annotations(mne.Annotations(blocks.onsets, lengths, blocks.names))


def _state_sources(
    blocks: Blocks, n_times: int, effect: float, rng: np.random.Generator
) -> np.ndarray:
    closed, seeing, hearing = (
        effect * blocks.during(state, n_times) for state in ("eyes_closed", "visual", "auditory")
    )
    alpha = rhythm(rng.normal(10, 0.7), len(_POSTERIOR), n_times, SFREQ, rng)
    alpha = alpha * rng.uniform(3, 6) * _drift(1, n_times, 0.2, rng)
    alpha *= rng.uniform(1.6, 3.2) ** closed * 0.5**seeing
    beta = rng.uniform(2, 4) * seeing * rhythm(18, 1, n_times, SFREQ, rng)
    theta = rng.uniform(6, 10) * hearing * rhythm(6, 1, n_times, SFREQ, rng)
    return np.concatenate([alpha + beta, theta, theta])


def _drift(n_signals: int, n_times: int, size: float, rng: np.random.Generator) -> np.ndarray:
    """Gains whose logarithm wanders with the standard deviation `size`, once a second."""
    memory = np.exp(-1 / _DRIFT_SECONDS)
    kicks = rng.normal(0, size, (n_signals, int(n_times / SFREQ) + 1))
    kicks[:, 1:] *= np.sqrt(1 - memory**2)
    gains = np.exp(lfilter([1], [1, -memory], kicks)).astype(np.float32)
    return np.repeat(gains, round(SFREQ), axis=1)[:, :n_times]


def _add_movement(microvolts: np.ndarray, muscles: list[int], rng: np.random.Generator) -> None:
    n_channels, n_times = microvolts.shape
    tone = 2 * _drift(len(muscles), n_times, 0.5, rng)
    for start in rng.integers(n_times, size=rng.poisson(n_times / SFREQ / 40)):
        tone[:, start : start + round(rng.uniform(0.5, 2) * SFREQ)] *= 6
    microvolts[muscles] += tone * np.diff(rng.standard_normal((len(muscles), n_times + 1)))
    jolt = 300 * np.hanning(round(0.4 * SFREQ))
    for start in rng.integers(n_times - len(jolt), size=rng.poisson(n_times / SFREQ / 60)):
        microvolts[:, start : start + len(jolt)] += np.outer(rng.normal(0, 0.5, n_channels), jolt)
