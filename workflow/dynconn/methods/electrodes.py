"""What signals say about their electrodes: bridges of gel, and where the reference lay.

Signals are window × channel × time, in volts.
"""

import numpy as np

from dynconn.methods.artefacts import FEWEST_TO_COMPARE

BRIDGE_SHARE, BRIDGE_LIMIT = 0.1, 10e-12
_BRIDGE_LOCAL_SHARE = 0.25
_FEWEST_WINDOWS = 5  # In a moment of signal, two channels can agree by chance.
_NEAR_ZERO = 0.02


def pair_variances(windows: np.ndarray, sign: int) -> np.ndarray:
    """The median variance of each pair's difference (`sign` −1) or sum (+1); inf for no pair."""
    centred = windows - windows.mean(axis=2, keepdims=True)
    covariances = centred @ centred.transpose(0, 2, 1) / windows.shape[2]
    own = np.einsum("wii->wi", covariances)
    variances = np.median(own[:, :, None] + own[:, None] + 2 * sign * covariances, axis=0)
    np.fill_diagonal(variances, np.inf)
    return variances


def find_bridges(windows: np.ndarray) -> dict[int, int]:
    """Each electrode that repeats an earlier one, with that one.

    Their electrical distance (Tenke and Kayser 2001), the variance of their difference, is small
    in itself, against that of usual neighbours, and against that to their own further neighbours.
    The last keeps the close pairs of a dense cap from counting.
    """
    if windows.shape[1] < FEWEST_TO_COMPARE or len(windows) < _FEWEST_WINDOWS:
        return {}
    distances = pair_variances(windows, -1)
    ranked = np.sort(distances, axis=1)
    limit = min(BRIDGE_LIMIT, BRIDGE_SHARE * float(np.median(ranked[:, 0])))
    local = _BRIDGE_LOCAL_SHARE * np.minimum.outer(ranked[:, 3], ranked[:, 3])
    bridged = np.tril(distances < np.minimum(limit, local))
    return {int(row): int(bridged[row].argmax()) for row in np.flatnonzero(bridged.any(axis=1))}


def summing_to_zero(windows: np.ndarray) -> list[int]:
    """The channels whose mean is the reference: all, a pair, or none that can be told."""
    usual = np.median(windows.var(axis=2))
    if windows.shape[1] > 2 and np.median(windows.mean(axis=1).var(axis=1)) < _NEAR_ZERO * usual:
        return list(range(windows.shape[1]))
    sums = pair_variances(windows, 1)
    pair = np.unravel_index(sums.argmin(), sums.shape)
    return sorted(map(int, pair)) if sums.min() < 1e-4 * usual else []


def reference_likeness(windows: np.ndarray, spline: np.ndarray, distances: np.ndarray) -> float:
    """How quiet a site is, from 0 to 1; 0 unless it looks like the signals' reference.

    Signals fade towards their reference. So what the `spline` weights predict there is small, and
    the channels' variances rise with their `distances` from it.
    """
    variances = np.median(windows.var(axis=2), axis=0)
    predicted = np.median((spline @ windows).var(axis=1)) / np.median(variances)
    rise = np.corrcoef(variances.argsort().argsort(), distances.argsort().argsort())[0, 1]
    return float(1 - predicted) if predicted < 0.7 and rise > 0.5 else 0.0
