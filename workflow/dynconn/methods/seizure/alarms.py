"""From alarms per window to a short list of events."""

from collections.abc import Iterable

import numpy as np

from dynconn.methods.runs import true_runs

Span = tuple[float, float]
"""Start and stop in seconds."""
MERGE_WITHIN = 90.0
_MOST_DRIVERS = 4


def merged(spans: Iterable[Span], within: float) -> list[Span]:
    """The spans in order, joined where they overlap or lie less than `within` seconds apart."""
    joined: list[Span] = []
    for start, stop in sorted(spans):
        if joined and start - joined[-1][1] < within:
            joined[-1] = (joined[-1][0], max(stop, joined[-1][1]))
        else:
            joined.append((start, stop))
    return joined


def detections(times: np.ndarray, alarms: np.ndarray, step: float, duration: float) -> list[Span]:
    """The alarms as events, merged as SzCORE merges them. Each begins when its alarm sounds."""
    spans = (
        (float(min(times[start], duration - step)), float(min(times[stop - 1] + step, duration)))
        for start, stop in true_runs(alarms)
    )
    return merged(spans, MERGE_WITHIN)


def strongest_edges(evidence: np.ndarray) -> np.ndarray:
    """… × 3: the derivations with the most evidence, −1 where there are fewer."""
    padded = np.concatenate([evidence, np.full((*evidence.shape[:-1], 3), np.nan)], axis=-1)
    order = np.argsort(-padded)[..., :3]
    return np.where(np.isnan(np.take_along_axis(padded, order, -1)), -1, order).astype(np.int16)


def drivers(strongest: np.ndarray) -> list[int]:
    """The derivations that are most often among an event's window × 3 `strongest_edges`."""
    edges, counts = np.unique(strongest[strongest >= 0], return_counts=True)
    order = np.argsort(-counts, kind="stable")[:_MOST_DRIVERS]
    return [int(edges[each]) for each in order if counts[each] >= counts.max() / 3]
