"""A running baseline that follows the background but not a seizure."""

import numpy as np

WARM_UP = 15.0
"""Seconds of usable signal before the first baseline."""
RISE_PER_MINUTE = 1.0
LONGEST_LAG = 600.0
_REFRESH = 5.0


def decibels(power: np.ndarray) -> np.ndarray:
    """10 log₁₀; NaN where there is no power."""
    return 10 * np.log10(np.where(power > 0, power, np.nan))


def finite_median(values: np.ndarray) -> np.ndarray:
    """The median over the last axis, NaN aside: `nanmedian`, many times faster and silent."""
    ordered = np.sort(values)
    count = np.count_nonzero(~np.isnan(ordered), axis=-1, keepdims=True)
    middle = np.concatenate([(count - 1) // 2, count // 2], axis=-1)
    return np.take_along_axis(ordered, middle, axis=-1).mean(axis=-1)


def _counts(window: float, step: float) -> tuple[int, int]:
    """The windows between refreshes, and the fewest that make a baseline."""
    return max(1, round(_REFRESH / step)), max(1, int((WARM_UP - window) / step))


def warm_up_seconds(window: float, step: float) -> float:
    """Until the first baseline, which comes at a whole number of refreshes."""
    every, fewest = _counts(window, step)
    return window + (-(-fewest // every) * every - 1) * step


class Baseline:
    """The median of each feature, in dB, over the last `memory` seconds.

    It falls freely but rises by at most 1 dB a minute, so that a seizure stays above it even if it
    fills the memory. A rise that has outrun it for ten minutes is taken as the new background.
    It is refreshed at fixed counts of windows, so the size of packets does not matter.
    """

    def __init__(self, shape: tuple[int, ...], memory: float, window: float, step: float) -> None:
        self._past = np.full((*shape, round(memory / step)), np.nan)
        self._level = np.full(shape, np.nan)
        self._lag = np.zeros(shape)
        self._every, self._fewest = _counts(window, step)
        self._interval = self._every * step
        self._n_seen = 0

    def push(self, features: np.ndarray) -> np.ndarray:
        """The baseline of each of window × … features, from earlier windows only; else NaN."""
        levels, start = np.empty_like(features), 0
        while start < len(features):
            block = features[start : start + self._every - self._n_seen % self._every]
            levels[start : start + len(block)] = self._level
            slots = (self._n_seen + np.arange(len(block))) % self._past.shape[-1]
            self._past[..., slots] = np.moveaxis(block, 0, -1)
            start, self._n_seen = start + len(block), self._n_seen + len(block)
            if self._n_seen % self._every == 0:
                self._refresh()
        return levels

    def _refresh(self) -> None:
        enough = np.count_nonzero(~np.isnan(self._past), axis=-1) >= self._fewest
        median = np.where(enough, finite_median(self._past), np.nan)
        allowed = self._level + RISE_PER_MINUTE * self._interval / 60
        self._lag = np.where(median > allowed, self._lag + self._interval, 0)
        self._level = np.where((self._lag > 0) & (self._lag <= LONGEST_LAG), allowed, median)
