"""Runs of equal values in a sequence."""

from itertools import pairwise

import numpy as np


def constant_runs(values: np.ndarray) -> list[tuple[int, int]]:
    """The (start, stop) of every run of equal values, stop excluded."""
    if len(values) == 0:
        return []
    changes = np.flatnonzero(values[1:] != values[:-1]) + 1
    return list(pairwise([0, *changes.tolist(), len(values)]))


def true_runs(mask: np.ndarray) -> list[tuple[int, int]]:
    """The (start, stop) of every run of true values, stop excluded."""
    return [(start, stop) for start, stop in constant_runs(mask) if mask[start]]
