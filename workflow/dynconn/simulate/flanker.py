"""A simulated flanker task, with coupling after errors and a mere evoked response to tones.

Three frontal sources oscillate all the time. After an error they lock at fixed lags, at unchanged
power and at any phase, and one of them also gives the error-related negativity. A tone evokes a
response in that source alone, which raises the PLV of all channels that see it.
"""

from typing import Any

import mne
import numpy as np
from scipy.signal.windows import tukey

from dynconn.simulate.scalp import CAP_32, blink_topography, blinks, make_head, pink_noise, rhythm

SFREQ = 128.0
NETWORK = ("FCz", "F3", "F4")
NETWORK_SPAN = (0.0, 0.4)
_LAGS = np.array([0.0, 0.9, -0.9])
_SPAN_TIMES = np.arange(round((NETWORK_SPAN[1] - NETWORK_SPAN[0]) * SFREQ)) / SFREQ
_N_BACKGROUND = 100


def planted_truth(effect: float, n_tones: int) -> dict[str, Any]:
    tones = {"tone": list(NETWORK[:1])} if n_tones else {}
    return {
        "boundaries": {"error": list(NETWORK_SPAN) if effect else [], "correct": []}
        | {name: list(NETWORK_SPAN) for name in tones},
        "sources_under": {"error": list(NETWORK) if effect else [], "correct": []} | tones,
    }


def simulate_flanker(
    n_trials: int, effect: float, rng: np.random.Generator, n_tones: int = 0
) -> tuple[mne.io.RawArray, dict[str, Any]]:
    """One subject, with `n_trials` errors and as many correct responses, and the planted averages.

    Subjects differ in their sources' places, strength, frequency and timing. Each has blinks,
    mains hum, one loose electrode and a few movement artefacts.
    """
    kinds = rng.permutation(np.repeat(["wrong", "correct", "tone"], [n_trials, n_trials, n_tones]))
    onsets = np.cumsum(rng.uniform(2.1, 2.5, len(kinds)))
    n_times, errors = round((onsets[-1] + 3) * SFREQ), onsets[kinds == "wrong"]
    head = make_head(CAP_32, SFREQ)
    planted = np.array([head.below(name) for name in (*NETWORK, "O1", "O2")])
    points = [planted + rng.normal(0, 0.003, planted.shape), head.random_points(_N_BACKGROUND, rng)]
    tilts = np.repeat([0.2, 0.7], [len(planted), _N_BACKGROUND])[:, None]
    gains = head.topographies(np.concatenate(points), tilts, rng)
    size, frequency = rng.uniform(6, 10), rng.normal(5.5, 0.4)
    evoked = 0.6 * effect * _response(errors, frequency, n_times, rng)
    evoked += 1.5 * _response(onsets[kinds == "tone"], frequency, n_times, rng)
    theta = _theta_network(errors, min(effect, 1), frequency, n_times, rng) * max(effect, 1)
    theta[0] += evoked
    activity = [
        size * theta,
        rng.uniform(4, 9) * rhythm(rng.normal(10, 0.7), 2, n_times, SFREQ, rng),
        4 * pink_noise(_N_BACKGROUND, n_times, SFREQ, rng),
    ]
    microvolts = gains @ np.concatenate(activity) + rng.normal(0, 1, (len(CAP_32), n_times))
    microvolts += 130 * np.outer(blink_topography(head), blinks(n_times, SFREQ, rng))
    _add_faults(microvolts, rng)

    raw = mne.io.RawArray(microvolts * 1e-6, head.info, verbose="error")
    raw.info["line_freq"] = 50
    sides = np.where(kinds == "tone", "", rng.choice(["_left", "_right"], len(kinds)))
    averages = _planted_averages(size * np.outer(gains[:, 0], evoked), onsets, kinds)
    return raw.set_annotations(mne.Annotations(onsets, 0, np.char.add(kinds, sides))), averages


def _planted_averages(
    microvolts: np.ndarray, onsets: np.ndarray, kinds: np.ndarray
) -> dict[str, Any]:
    """What averaging would give without any background: channel × time in µV, by condition."""
    offsets = np.arange(-round(0.2 * SFREQ), round(0.6 * SFREQ))
    trials = microvolts[:, np.round(onsets * SFREQ).astype(int)[:, None] + offsets]
    conditions = {kind.replace("wrong", "error"): kinds == kind for kind in np.unique(kinds)}
    averages = {name: trials[:, own].mean(axis=1).round(3) for name, own in conditions.items()}
    return {"channels": CAP_32, "times": offsets / SFREQ, "microvolts": averages}


def _theta_network(
    errors: np.ndarray, share: float, frequency: float, n_times: int, rng: np.random.Generator
) -> np.ndarray:
    """After each error, `share` of the sources' power follows one oscillator, each at its lag."""
    own = np.sqrt(0.5) * rhythm(frequency, len(NETWORK), n_times, SFREQ, rng)
    window = np.sqrt(share) * tukey(len(_SPAN_TIMES), 0.15)
    for start in _starts(errors, rng):
        phases = rng.uniform(0, 2 * np.pi) + _LAGS + rng.normal(0, 0.3, len(NETWORK))
        during = own[:, start : start + len(window)]
        during *= np.sqrt(1 - window**2)
        during += window * np.cos(2 * np.pi * frequency * _SPAN_TIMES + phases[:, None])
    return own


def _response(
    onsets: np.ndarray, frequency: float, n_times: int, rng: np.random.Generator
) -> np.ndarray:
    """A phase-locked burst after each onset, whose first trough lies at 60 ms."""
    burst = -np.cos(2 * np.pi * frequency * (_SPAN_TIMES - 0.06)) * tukey(len(_SPAN_TIMES), 0.15)
    signal = np.zeros(n_times)
    for start in _starts(onsets, rng):
        signal[start : start + len(burst)] += burst
    return signal


def _starts(onsets: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    delays = NETWORK_SPAN[0] + rng.normal(0, 0.015) + rng.normal(0, 0.02, len(onsets))
    return np.round((onsets + delays) * SFREQ).astype(int)


def _add_faults(microvolts: np.ndarray, rng: np.random.Generator) -> None:
    n_channels, n_times = microvolts.shape
    hum = np.sin(2 * np.pi * 50 * np.arange(n_times) / SFREQ)
    microvolts += rng.uniform(1, 5, (n_channels, 1)) * hum
    microvolts[rng.integers(2, n_channels)] = rng.normal(0, 80, n_times)
    jolt = 400 * np.hanning(round(0.3 * SFREQ))
    for start in rng.integers(n_times - len(jolt), size=3):
        microvolts[:, start : start + len(jolt)] += np.outer(rng.normal(0, 0.5, n_channels), jolt)
