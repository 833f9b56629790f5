"""Detections against labels, by SzCORE's rules (Dan et al. 2024) as `timescoring` applies them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special
from timescoring.annotations import Annotation
from timescoring.scoring import EventScoring

from dynconn.methods.seizure.alarms import MERGE_WITHIN, Span, merged

BEFORE, AFTER, SPLIT = 30.0, 60.0, 300.0
_RULES = EventScoring.Parameters(BEFORE, AFTER, 0, SPLIT, MERGE_WITHIN)
_RESOLUTION = 10


class Match(NamedTuple):
    """One recording's events after merging and splitting."""

    seizures: list[Span]
    latencies: list[float]
    """Seconds from each seizure's onset to its first alarm; NaN for a miss."""
    false_alarms: list[Span]
    duration: float


def match(seizures: Sequence[Span], found: Sequence[Span], duration: float) -> Match:
    n_samples = max(1, round(duration * _RESOLUTION))
    # timescoring takes events to be in order and apart.
    labels, alarms = (
        Annotation(merged(each, 0), _RESOLUTION, n_samples) for each in (seizures, found)
    )
    scored = EventScoring(labels, alarms, _RULES)
    latencies = []
    for start, stop in scored.ref.events:
        first = max(0.0, start - BEFORE)
        sounding = np.flatnonzero(scored.hyp.mask[_samples(first, stop + AFTER)])
        latencies.append(first + sounding[0] / _RESOLUTION - start if len(sounding) else np.nan)
    false = [span for span in scored.hyp.events if not scored.tpMask[_samples(*span)].any()]
    return Match(scored.ref.events, latencies, false, duration)


def event_scores(matches: Iterable[Match]) -> dict[str, float]:
    """The counts and rates of recordings taken together; NaN where a rate has no denominator."""
    matches = list(matches)
    latencies = np.array([latency for each in matches for latency in each.latencies])
    seizures, hits = len(latencies), int(np.isfinite(latencies).sum())
    false = sum(len(each.false_alarms) for each in matches)
    hours = sum(each.duration for each in matches) / 3600
    return {
        "sensitivity": _ratio(hits, seizures),
        "precision": _ratio(hits, hits + false),
        "f1": _ratio(2 * hits, hits + false + seizures),
        "false_alarms_per_day": _ratio(24 * false, hours),
        "latency": float(np.nanmedian(latencies)) if hits else np.nan,
        "seizures": seizures,
        "hits": hits,
        "false_alarms": false,
        "hours": hours,
    }


def count_intervals(seizures: float, hits: float, false: float, hours: float) -> dict[str, float]:
    """Exact 95% intervals (Clopper–Pearson, Poisson), which take events to be independent."""
    misses, days = seizures - hits, hours / 24
    low = special.betaincinv(hits, misses + 1, 0.025) if hits else 0.0
    high = special.betaincinv(hits + 1, misses, 0.975) if misses else 1.0
    return {
        "sensitivity_low": low if seizures else np.nan,
        "sensitivity_high": high if seizures else np.nan,
        "false_alarms_per_day_low": _ratio(special.gammaincinv(false, 0.025) if false else 0, days),
        "false_alarms_per_day_high": _ratio(special.gammaincinv(false + 1, 0.975), days),
    }


def is_ictal(times: np.ndarray, window: float, seizures: Iterable[Span]) -> np.ndarray:
    """Whether the middle of each window that ends at `times` lies in a seizure."""
    middles, ictal = times - window / 2, np.zeros(len(times), bool)
    for start, stop in seizures:
        ictal |= (middles >= start) & (middles < stop)
    return ictal


def roc(scores: np.ndarray, ictal: np.ndarray, rates: np.ndarray) -> tuple[float, np.ndarray]:
    """The area under the ROC curve of the scored windows, and the curve at false-positive `rates`.

    Both are NaN unless there are windows of both kinds.
    """
    scored = ~np.isnan(scores)
    inside, outside = np.sort(scores[scored & ictal]), np.sort(scores[scored & ~ictal])
    if not len(inside) or not len(outside):
        return np.nan, np.full(len(rates), np.nan)
    # The share of other windows that outscore each ictal one, ties counting half.
    below = np.searchsorted(outside, inside, "left") + np.searchsorted(outside, inside, "right")
    outscored = 1 - below[::-1] / (2 * len(outside))
    return float(1 - outscored.mean()), np.searchsorted(outscored, rates, "right") / len(inside)


def _samples(start: float, stop: float) -> slice:
    return slice(round(start * _RESOLUTION), round(stop * _RESOLUTION))


def _ratio(part: float, whole: float) -> float:
    return part / whole if whole else np.nan
