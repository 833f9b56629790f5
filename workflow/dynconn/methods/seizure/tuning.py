"""Chooses a detector's threshold from labelled subjects."""

import numpy as np


def best_threshold(counts: np.ndarray, most_per_day: float | None = None) -> int | None:
    """The index of the best of rising thresholds, or None if none finds a seizure.

    `counts` is threshold × (seizures, hits, false alarms, hours), summed over subjects. The best
    has the highest event F1, or else the most hits within `most_per_day` false alarms. Of equal
    ones the middle is taken, as it lies furthest from a miss and from a false alarm.
    """
    seizures, hits, false, hours = counts.T
    merit = 2 * hits / (hits + false + seizures).clip(1)
    if most_per_day is not None:
        merit = np.where(24 * false <= most_per_day * hours, hits + merit / 2, 0)
    if not merit.any():
        return None
    best = np.flatnonzero(merit == merit.max())
    return int(best[len(best) // 2])
