"""Runs of equal values in a sequence."""

from itertools import pairwise

import numpy as np


def constant_runs(values: np.ndarray) -> list[tuple[int, int]]:
    """The (start, stop) of every run of equal values, stop excluded."""
    if len(values) == 0:
        return []
    changes = np.flatnonzero(values[1:] != values[:-1]) + 1
    return list(pairwise([0, *changes.tolist(), len(values)]))


def true_runs(mask: np.ndarray, shortest: int = 1) -> list[tuple[int, int]]:
    """The (start, stop) of every run of at least `shortest` true values, stop excluded."""
    runs = np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)
    return [(start, stop) for start, stop in runs[runs[:, 1] - runs[:, 0] >= shortest].tolist()]
