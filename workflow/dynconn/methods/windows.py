"""Sliding windows over channel × sample arrays, whole or arriving in packets."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view


class Windows(NamedTuple):
    stops: np.ndarray
    """The sample after each window's last, counted from the start of the stream."""
    signals: np.ndarray
    """Window × channel × sample: a read-only view, since windows may overlap."""


def to_samples(seconds: float, sfreq: float) -> int:
    """A duration as a whole number of samples, at least one."""
    return max(1, round(seconds * sfreq))


def sliding_windows(signals: np.ndarray, length: int, step: int) -> Windows:
    """Every complete window of `length` samples that starts at a multiple of `step`."""
    if signals.shape[-1] < length:
        return Windows(np.zeros(0, int), np.zeros((0, len(signals), length), signals.dtype))
    windows = sliding_window_view(signals, length, axis=-1)[:, ::step].transpose(1, 0, 2)
    return Windows(length + step * np.arange(len(windows)), windows)


class WindowBuffer:
    """Turns packets of any size into the windows that `sliding_windows` gives on their join.

    It keeps less than one window of samples between packets.
    """

    def __init__(self, length: int, step: int) -> None:
        self.length, self.step = length, step
        self._kept: np.ndarray | None = None
        self._n_seen = 0
        self._next_start = 0

    def push(self, packet: np.ndarray) -> Windows:
        """Add channel × sample values, and get the windows that they complete."""
        self._n_seen += packet.shape[-1]
        joined = np.concatenate([packet] if self._kept is None else [self._kept, packet], axis=-1)
        # With a step longer than the window, the next start can lie beyond the samples at hand.
        joined = joined[:, self._next_start - (self._n_seen - joined.shape[-1]) :]
        stops, windows = sliding_windows(joined, self.length, self.step)
        stops = stops + self._next_start
        self._next_start += len(stops) * self.step
        self._kept = joined[:, len(stops) * self.step :].copy()
        return Windows(stops, windows)
