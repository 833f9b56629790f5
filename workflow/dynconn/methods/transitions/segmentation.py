"""Splits a recording into lasting states, judging each change against its own fluctuations."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.ndimage import median_filter

from dynconn.methods.artefacts import robust_spread
from dynconn.methods.transitions.pelt import pelt, running_sums, split_gains

PENALTY = 2.5
HORIZON = 30.0
"""Seconds on either side of a transition that count as evidence for it."""
_OUTLYING = 1.5
# No kind of feature may silence another.
_WIDEST_WEIGHT_RATIO = 6
# Past this, as with two channels or two close eigenvalues, chance alone would reach the penalty.
_WIDEST_SPREAD = 0.375
# Two windows straddle a change, and gain under a fifth of what the change itself does.
_STRADDLING, _SHARP = 2, 5
# Longer vectors are projectors, whose entries are bounded and need no guard against outliers.
_LONGEST_CLIPPED = 10


class Segmentation(NamedTuple):
    splits: np.ndarray
    """The first window of each new state."""
    scores: np.ndarray
    """Each split's gain, as a multiple of the recording's typical one."""
    curve: np.ndarray
    """The same for a split before every window, given the other splits; NaN at the ends."""


def segment(
    kinds: Sequence[Sequence[np.ndarray]],
    shortest: int,
    horizon: int,
    penalty: float = PENALTY,
) -> Segmentation:
    """Segment kinds of window × feature views jointly. `shortest` and `horizon` count windows.

    A split that PELT finds must earn its penalty within the horizon too, which a slow drift does
    not.
    """
    n_windows = len(kinds[0][0])
    if n_windows < 2 * shortest:
        return Segmentation(np.zeros(0, int), np.zeros(0), np.full(n_windows, np.nan))
    sums = _weighted_sums(kinds, shortest)
    horizon = max(horizon, shortest)
    splits = pelt(sums, penalty, shortest)
    while len(scores := _local_gains(sums, splits, splits, horizon, shortest, penalty)):
        if scores.min() >= penalty:
            break
        splits = np.delete(splits, scores.argmin())
    curve = np.full(n_windows, np.nan)
    inner = np.arange(shortest, n_windows - shortest + 1)
    curve[inner] = _local_gains(sums, inner, splits, horizon, shortest, penalty)
    return Segmentation(splits, scores, curve)


def _weighted_sums(kinds: Sequence[Sequence[np.ndarray]], shortest: int) -> np.ndarray:
    """The running sums of all views, side by side.

    Each view is scaled so that splitting 2 × `shortest` windows in the middle gains 1 in the
    median. That unit takes in the windows' overlap and the recording's restlessness.
    """
    sums = np.empty((len(kinds[0][0]) + 1, sum(view.shape[1] for kind in kinds for view in kind)))
    middles = np.arange(shortest, len(sums) - shortest)
    column, blocks, totals = 0, [], []
    for kind in kinds:
        first, gains = column, []
        for view in kind:
            own = sums[:, column : (column := column + view.shape[1])]
            own[:] = running_sums(_without_outliers(view - view.mean(axis=0), shortest))
            found = split_gains(own, middles - shortest, middles, middles + shortest)
            unit = len(kind) * (float(np.median(found)) or np.inf)
            own /= np.sqrt(unit)
            gains.append(found / unit)
        blocks.append(sums[:, first:column])
        totals.append(np.sum(gains, axis=0))
    for block, weight in zip(blocks, _weights(np.array(totals)), strict=True):
        block *= np.sqrt(weight)
    return sums


def _weights(gains: np.ndarray) -> np.ndarray:
    """A kind counts the more, the less its row of kind × place gains scatters.

    A doubling means much more for the projector of 64 channels, whose many entries average out,
    than for a few rhythms. The weights sum to 1, or less where a kind scatters very widely.
    """
    # Taken below the median, since transitions widen the other side.
    spreads = np.median(gains, axis=1) - np.quantile(gains, 0.16, axis=1)
    weights = 1 / np.maximum(spreads, spreads.max() / _WIDEST_WEIGHT_RATIO or 1)
    weights /= weights.sum() * np.maximum(1, robust_spread(gains) / _WIDEST_SPREAD)
    return np.maximum(weights, 1 / (1 + _WIDEST_WEIGHT_RATIO))


def _without_outliers(view: np.ndarray, shortest: int) -> np.ndarray:
    """Pulls windows that stray from the running median back towards it. Steps stay sharp."""
    if view.shape[1] > _LONGEST_CLIPPED:
        return view
    centre = median_filter(view, (2 * shortest - 1, 1), mode="mirror")
    distances = np.linalg.norm(view - centre, axis=1, keepdims=True)
    limit = _OUTLYING * np.median(distances)
    return centre + (view - centre) * np.minimum(1, limit / np.maximum(distances, 1e-30))


def _local_gains(
    sums: np.ndarray,
    places: np.ndarray,
    splits: np.ndarray,
    horizon: int,
    shortest: int,
    penalty: float,
) -> np.ndarray:
    """The gain at each place, looking no further than the horizon or the nearest other split.

    Windows that straddle a sharp change resemble neither side, and would make it count twice.
    They are no evidence for its neighbours.
    """
    ends = np.concatenate([[0], splits, [len(sums) - 1]])

    def gains(own: np.ndarray, margins: np.ndarray | int) -> np.ndarray:
        starts = (ends + margins)[np.searchsorted(ends, own - shortest, side="right") - 1]
        stops = (ends - margins)[np.searchsorted(ends, own + shortest, side="left")]
        return split_gains(
            sums, np.maximum(starts, own - horizon), own, np.minimum(stops, own + horizon)
        )

    sharp = np.pad(gains(splits, 0) > _SHARP * penalty, 1)
    return gains(places, sharp * min(_STRADDLING, shortest // 2))
