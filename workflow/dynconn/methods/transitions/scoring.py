"""Compares found transitions with annotated ones. Times are seconds."""

from collections.abc import Collection, Sequence
from itertools import pairwise

import numpy as np

Mark = tuple[float, float, str]
"""An annotation's onset, duration and name."""
SHORTEST_STATE = 1.0


def annotated_transitions(
    marks: Sequence[Mark], names: Collection[str] | None, duration: float, margin: float
) -> np.ndarray:
    """The moments at which the annotated state changes, at least `margin` from the ends.

    Without `names`, states are the annotations that typically last a second or more. A state ends
    where the next begins, or where it stops if nothing follows within a second. Marks without a
    duration each count as a transition.
    """
    if names is None:
        lengths = {name: [own for _, own, other in marks if other == name] for *_, name in marks}
        names = [name for name in lengths if np.median(lengths[name]) >= SHORTEST_STATE]
    states = sorted(mark for mark in marks if mark[2] in names)
    times = [onset for onset, _, _ in states[:1]]
    for (onset, length, name), (start, _, following) in pairwise([*states, (np.inf, 0.0, "")]):
        adjoining = length > 0 and start - onset - length < SHORTEST_STATE
        if length > 0 and not adjoining:
            times.append(onset + length)
        if not (adjoining and name == following):
            times.append(start)
    return np.unique([time for time in times if margin <= time <= duration - margin])


def match(found: np.ndarray, annotated: np.ndarray, tolerance: float) -> np.ndarray:
    """Each found time's annotated partner, or NaN. The closest pairs form first, one to one."""
    gaps = np.abs(found[:, None] - annotated)
    rows, columns = np.nonzero(gaps <= tolerance)
    partners, taken = np.full(len(found), np.nan), set()
    for pair in np.argsort(gaps[rows, columns], kind="stable"):
        if np.isnan(partners[rows[pair]]) and columns[pair] not in taken:
            partners[rows[pair]] = annotated[columns[pair]]
            taken.add(columns[pair])
    return partners


def covered_seconds(annotated: np.ndarray, tolerance: float, duration: float) -> float:
    """How much of the recording lies within the tolerance of sorted annotated times."""
    starts, stops = (np.clip(annotated + shift, 0, duration) for shift in (-tolerance, tolerance))
    return float(np.sum(stops - np.maximum(starts, np.append(0, stops[:-1]))))
