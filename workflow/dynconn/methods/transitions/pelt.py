"""Exact penalised segmentation of a vector series into stretches of constant mean."""

import numpy as np

_BLOCK = 128


def running_sums(series: np.ndarray) -> np.ndarray:
    """Row t is the sum of the first t rows of time × feature values."""
    sums = np.zeros((len(series) + 1, series.shape[1]))
    np.cumsum(series, axis=0, dtype=float, out=sums[1:])
    return sums


def split_gains(
    sums: np.ndarray, starts: np.ndarray, splits: np.ndarray, stops: np.ndarray
) -> np.ndarray:
    """The squared error saved by splitting each stretch: n₁n₂/(n₁+n₂) ‖mean₁ − mean₂‖²."""
    gains = np.zeros(len(splits))
    for first in range(0, len(splits), _BLOCK):
        start, split, stop = (ends[first : first + _BLOCK] for ends in (starts, splits, stops))
        before, after = split - start, stop - split
        shift = (sums[split] - sums[start]) / before[:, None]
        shift -= (sums[stop] - sums[split]) / after[:, None]
        gains[first : first + _BLOCK] = before * after / (stop - start) * (shift**2).sum(axis=1)
    return gains


def pelt(sums: np.ndarray, penalty: float, shortest: int) -> np.ndarray:
    """The splits that minimise squared error + `penalty` per split (Killick et al. 2012).

    It takes `running_sums`, whose inner products give every segment's error. They are computed
    for a block of end points at once, and starts that can no longer win are pruned per block.
    """
    n_times = len(sums) - 1
    norms = np.einsum("tf,tf->t", sums, sums)
    best, previous = np.full(n_times + 1, -np.inf), np.zeros(n_times + 1, int)
    best[0], oldest = 0, 0
    for first in range(shortest, n_times + 1, _BLOCK):
        stop = min(first + _BLOCK, n_times + 1)
        starts, ends = np.arange(oldest, stop), np.arange(first, stop)
        lengths = ends[:, None] - starts
        squares = norms[ends, None] + norms[starts] - 2 * sums[first:stop] @ sums[oldest:stop].T
        explained = np.where(lengths >= shortest, squares / np.maximum(lengths, 1), -np.inf)
        for end, row in zip(ends, explained, strict=True):
            totals = best[starts] + row
            previous[end], best[end] = starts[totals.argmax()], totals.max() - penalty
        # A start that loses to a split at t loses for good, once t itself may start a segment.
        if (settled := stop - shortest) >= first:
            alive = best[starts] + explained[settled - first] >= best[settled]
            oldest = min(starts[alive.argmax()], settled - shortest + 1)
    splits = [previous[n_times]]
    while splits[-1]:
        splits.append(previous[splits[-1]])
    return np.array(splits[-2::-1], int)
