"""Finds the sampling period and the lost samples in a column of time stamps of any unit.

Jitter makes a stamp late, and later ones catch up. A loss makes all later stamps late.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d, median_filter, uniform_filter1d

from dynconn.io.eeg.gaps import SHORTEST_BREAK, Gap

# A clock that runs fast by up to this share hides no loss.
_DRIFT = 0.005
_LEVEL_SECONDS = 3.0
_JITTER_SECONDS = 0.5
_STALL_SAMPLES = 4
_PASSES = 3


class Clock(NamedTuple):
    period: float
    """Between samples, in the stamps' unit."""
    gaps: list[Gap]


def read_clock(stamps: np.ndarray, sfreq: float | None) -> Clock | None:
    """None if the stamps do not advance. Without `sfreq` they are taken to be seconds."""
    rows = np.flatnonzero(np.isfinite(stamps))
    times = median_filter(stamps[rows], 5, mode="nearest")  # One garbled stamp is no jump.
    # Of a packet's equal stamps, the last is the nearest to its sample.
    last = np.flatnonzero(np.diff(times))
    if len(last) < 3:
        return None
    rows, times = rows[last], times[last] - times[0]
    if (period := _rough_period(rows, times)) <= 0:
        return None
    rate = sfreq or 1 / period
    steps = np.diff(times)
    resets = steps < -SHORTEST_BREAK * rate * period
    times[1:] += np.cumsum(np.where(resets, np.diff(rows) * period - steps, 0))
    least = _least_loss(float(np.median(np.abs(steps)))) / period
    per_second = rate * (len(rows) - 1) / (rows[-1] - rows[0])
    for _ in range(_PASSES):
        losses, level = _losses(rows, times / period - rows, least, per_second)
        period *= 1 + _slope_between(rows, level, [*losses])
    gaps = [Gap(int(rows[at - 1]) + 1, lost) for at, lost in losses.items()]
    gaps += [Gap(int(row) + 1, None) for row in rows[:-1][resets]]
    return Clock(period, sorted(gaps, key=lambda gap: gap.sample))


def _rough_period(rows: np.ndarray, times: np.ndarray) -> float:
    steps = np.diff(times) / np.diff(rows)
    usual = float(np.median(steps))
    # Spans of many lengths, so that no packet size biases their median.
    reach = max(1, min(128 * len(rows) // int(rows[-1]), len(rows) // 8))
    first = np.arange(max(1, len(rows) - 3 * reach))
    last = first + reach + first % (2 * reach)
    spans = (times[last] - times[first]) / (rows[last] - rows[first])
    overall, long, short = float(np.median(spans)), steps > 1.6 * usual, steps < 0.4 * usual
    if usual < overall / 2 or usual <= 0 or short.mean() > 0.001:
        return overall
    # Rounding and packets make long steps too, but spread them evenly.
    unevenness = np.ptp(np.percentile(spans, [25, 75])) * reach
    if long.mean() > 0.02 and unevenness < np.median(steps[long]) - usual:
        return overall
    return float(np.average(steps, weights=np.diff(rows) * (~long & ~short)))


def _least_loss(step: float) -> float:
    """Stamps that advance by their last digit skip one now and then, by rounding alone."""
    digits = np.log10(step)
    return step * (1.5 if abs(digits - round(digits)) < 1e-3 else 0.6)


def _losses(
    rows: np.ndarray, late: np.ndarray, least: float, per_second: float
) -> tuple[dict[int, int], np.ndarray]:
    """How many samples are lost before which stamp, and `late` without its stalls.

    `late` says by how many samples each stamp is behind an even clock.
    """
    floor = _floor(rows, late)
    jitter, jumps = 1.5 * float(np.median(np.abs(late - floor))), np.maximum(np.diff(floor), 0)
    found = jumps > max(least, jitter)
    if jitter > least / 2:
        # A late packet just before a loss splits its jump in two.
        near = 1 + round(_JITTER_SECONDS * per_second)
        summed = near * uniform_filter1d(jumps, near, mode="constant")
        found = (summed > max(least, jitter)) & (jumps == maximum_filter1d(jumps, near))
        # The last stamps have no later ones that could catch up.
        found[-near:] &= jumps[-near:] > 4 * jitter
    level = np.where(late - floor > 3 * jitter + _STALL_SAMPLES, floor, late)
    places, reach = np.flatnonzero(found) + 1, 1 + round(_LEVEL_SECONDS * per_second)
    for smallest in (least + 0.75 * jitter, 0.5):  # Measured again, between the true ones only.
        sizes = np.array(_rises(level, places, reach))
        places, sizes = places[sizes > smallest], sizes[sizes > smallest]
    return {int(at): round(size) for at, size in zip(places, sizes, strict=True)}, level


def _floor(rows: np.ndarray, late: np.ndarray) -> np.ndarray:
    """For each stamp, how late the most punctual one from there on is."""
    tilted = late + _DRIFT * rows
    punctual = np.flatnonzero(tilted == np.minimum.accumulate(tilted[::-1])[::-1])
    return late[punctual[np.searchsorted(punctual, np.arange(len(late)))]]


def _rises(late: np.ndarray, places: np.ndarray, reach: int) -> list[float]:
    return [
        float(np.median(after[:reach]) - np.median(before[-reach:]))
        for before, after in pairwise(np.split(late, places))
    ]


def _slope_between(rows: np.ndarray, late: np.ndarray, places: list[int]) -> float:
    """The slope that the stretches between losses share."""
    stretch = np.searchsorted(places, np.arange(len(rows)), side="right")
    across, along = (
        values - (np.bincount(stretch, values) / np.bincount(stretch))[stretch]
        for values in (rows, late)
    )
    return float(across @ along / (across @ across)) if across.any() else 0.0
