"""A simulated flanker task, in which a frontal theta network forms after errors."""

from typing import Any

import mne
import numpy as np
from scipy.signal.windows import tukey

from dynconn.simulate.scalp import CAP_32, blink_topography, blinks, make_head, pink_noise, rhythm

SFREQ = 128.0
NETWORK = ("FCz", "F3", "F4")
NETWORK_SPAN = (0.0, 0.4)
_LAGS = np.array([0.0, 0.9, -0.9])
_N_BACKGROUND = 100


def planted_truth(effect: float) -> dict[str, Any]:
    return {
        "boundaries": {"error": list(NETWORK_SPAN) if effect else [], "correct": []},
        "sources_under": {"error": list(NETWORK) if effect else [], "correct": []},
    }


def simulate_flanker(
    n_trials: int, effect: float, rng: np.random.Generator
) -> tuple[mne.io.RawArray, dict[str, Any]]:
    """One subject, with `n_trials` errors and as many correct responses, and the planted averages.

    Subjects differ in their sources' places, strength, frequency and timing. Each has blinks,
    mains hum, one loose electrode and a few movement artefacts.
    """
    is_error = rng.permutation(np.arange(2 * n_trials) < n_trials)
    responses = np.cumsum(rng.uniform(2.1, 2.5, 2 * n_trials))
    n_times = round((responses[-1] + 3) * SFREQ)
    head = make_head(CAP_32, SFREQ)
    planted = np.array([head.below(name) for name in (*NETWORK, "O1", "O2")])
    points = [planted + rng.normal(0, 0.003, planted.shape), head.random_points(_N_BACKGROUND, rng)]
    tilts = np.repeat([0.2, 0.7], [len(planted), _N_BACKGROUND])[:, None]
    gains = head.topographies(np.concatenate(points), tilts, rng)
    activity = [
        effect * rng.uniform(6, 10) * _theta_network(responses[is_error], n_times, rng),
        rng.uniform(4, 9) * rhythm(rng.normal(10, 0.7), 2, n_times, SFREQ, rng),
        4 * pink_noise(_N_BACKGROUND, n_times, SFREQ, rng),
    ]
    microvolts = gains @ np.concatenate(activity) + rng.normal(0, 1, (len(CAP_32), n_times))
    microvolts += 130 * np.outer(blink_topography(head), blinks(n_times, SFREQ, rng))
    _add_faults(microvolts, rng)

    raw = mne.io.RawArray(microvolts * 1e-6, head.info, verbose="error")
    raw.info["line_freq"] = 50
    sides = rng.choice(["left", "right"], len(responses))
    names = np.char.add(np.where(is_error, "wrong_", "correct_"), sides)
    evoked = _planted_averages(gains[:, : len(NETWORK)] @ activity[0], responses, is_error)
    return raw.set_annotations(mne.Annotations(responses, 0, names)), evoked


def _planted_averages(
    microvolts: np.ndarray, responses: np.ndarray, is_error: np.ndarray
) -> dict[str, Any]:
    """What averaging would give without any background: channel × time in µV, by condition."""
    offsets = np.arange(-round(0.2 * SFREQ), round(0.6 * SFREQ))
    trials = microvolts[:, np.round(responses * SFREQ).astype(int)[:, None] + offsets]
    conditions = {"error": is_error, "correct": ~is_error}
    averages = {name: trials[:, own].mean(axis=1).round(3) for name, own in conditions.items()}
    return {"channels": CAP_32, "times": offsets / SFREQ, "microvolts": averages}


def _theta_network(errors: np.ndarray, n_times: int, rng: np.random.Generator) -> np.ndarray:
    """Bursts at fixed lags between the sources. Their phase follows the response loosely, which
    leaves an error-related negativity in the average."""
    frequency, delay = rng.normal(5.5, 0.4), rng.normal(0, 0.015)
    times = np.arange(round((NETWORK_SPAN[1] - NETWORK_SPAN[0]) * SFREQ)) / SFREQ
    sources = np.zeros((len(NETWORK), n_times))
    for response in errors:
        start = round((response + NETWORK_SPAN[0] + delay + rng.normal(0, 0.02)) * SFREQ)
        phases = rng.vonmises(0, 1.5) + _LAGS + rng.normal(0, 0.3, len(NETWORK))
        burst = -np.cos(2 * np.pi * frequency * (times - 0.06) + phases[:, None])
        sources[:, start : start + len(times)] += burst * tukey(len(times), 0.15)
    return sources


def _add_faults(microvolts: np.ndarray, rng: np.random.Generator) -> None:
    n_channels, n_times = microvolts.shape
    hum = np.sin(2 * np.pi * 50 * np.arange(n_times) / SFREQ)
    microvolts += rng.uniform(1, 5, (n_channels, 1)) * hum
    microvolts[rng.integers(2, n_channels)] = rng.normal(0, 80, n_times)
    jolt = 400 * np.hanning(round(0.3 * SFREQ))
    for start in rng.integers(n_times - len(jolt), size=3):
        microvolts[:, start : start + len(jolt)] += np.outer(rng.normal(0, 0.5, n_channels), jolt)
