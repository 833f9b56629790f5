"""A simulated face study, in which hard faces couple the frontal sources more tightly."""

from typing import Any

import mne
import numpy as np
from scipy.signal.windows import tukey

from dynconn.simulate.scalp import CAP_32, blink_topography, blinks, make_head, pink_noise, rhythm

SFREQ = 128.0
EASY, HARD = ("positive", "chimeric"), ("negated", "eyes_only")
FRONTAL = ("AF3", "AF4", "F3", "F4")
_VISUAL = ("P7", "P8", "O1", "O2")
_RESPONSE_SECONDS = 0.8
_N_BACKGROUND = 80


def planted_truth(effect: float) -> dict[str, Any]:
    return {
        "different": [[easy, hard] for easy in EASY for hard in HARD] if effect else [],
        "sources_under": list(FRONTAL) if effect else [],
    }


def simulate_faces(n_trials: int, effect: float, rng: np.random.Generator) -> mne.io.RawArray:
    """One subject, with `n_trials` pictures of each kind.

    Every picture evokes the same N170 and the same frontal power. Only the share of that power
    which the frontal sources have in common differs, and less than subjects differ anyway.
    """
    names = rng.permutation(np.repeat([*EASY, *HARD], n_trials))
    onsets = 1 + np.cumsum(rng.uniform(1.1, 1.3, len(names)))
    n_times, head = round((onsets[-1] + 3) * SFREQ), make_head(CAP_32, SFREQ)
    planted = np.array([head.below(name) for name in (*FRONTAL, *_VISUAL)])
    points = [planted + rng.normal(0, 0.003, planted.shape), head.random_points(_N_BACKGROUND, rng)]
    tilts = np.repeat([0.2, 0.7], [len(planted), _N_BACKGROUND])[:, None]
    gains = head.topographies(np.concatenate(points), tilts, rng)
    shares = rng.uniform(0.05, 0.25) + effect * rng.uniform(0.15, 0.35) * np.isin(names, HARD)
    starts = np.round(onsets * SFREQ).astype(int)
    activity = [
        rng.uniform(9, 13) * _frontal(starts, np.minimum(shares, 1), n_times, rng),
        _visual(starts, n_times, rng),
        4 * pink_noise(_N_BACKGROUND, n_times, SFREQ, rng),
    ]
    microvolts = gains @ np.concatenate(activity) + rng.normal(0, 1, (len(CAP_32), n_times))
    microvolts += 100 * np.outer(blink_topography(head), blinks(n_times, SFREQ, rng, every=15))
    raw = mne.io.RawArray(microvolts * 1e-6, head.info, verbose="error")
    return raw.set_annotations(mne.Annotations(onsets, 0, names))


def _frontal(
    starts: np.ndarray, shares: np.ndarray, n_times: int, rng: np.random.Generator
) -> np.ndarray:
    noise = pink_noise(len(FRONTAL) + 1, n_times, SFREQ, rng)
    envelope = tukey(round(_RESPONSE_SECONDS * SFREQ), 0.3)
    share = np.zeros(n_times)
    for start, own in zip(starts, shares, strict=True):
        share[start : start + len(envelope)] = own * envelope
    return np.sqrt(share) * noise[0] + np.sqrt(1 - share) * noise[1:]


def _visual(starts: np.ndarray, n_times: int, rng: np.random.Generator) -> np.ndarray:
    times = np.arange(round(_RESPONSE_SECONDS * SFREQ)) / SFREQ - rng.normal(0, 0.008)
    p100, n170 = (np.exp(-(((times - peak) / 0.025) ** 2)) for peak in (0.1, 0.17))
    sources = rng.uniform(3, 6) * rhythm(rng.normal(10, 0.7), len(_VISUAL), n_times, SFREQ, rng)
    for start in starts:
        sources[:, start : start + len(times)] += rng.normal(6, 2) * (p100 - 1.6 * n170)
    return sources
