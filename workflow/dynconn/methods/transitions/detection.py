"""Runs the transition methods over a whole recording, a chunk at a time."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from dynconn.methods.graphs.networks import Band, correlation
from dynconn.methods.transitions.features import FEATURES, INVARIANT_BAND, WindowFeatures
from dynconn.methods.transitions.joint import segment_kinds
from dynconn.methods.transitions.segmentation import HORIZON, PENALTY
from dynconn.methods.transitions.tracking import CAUSAL, TransitionTracker
from dynconn.methods.windows import WindowBuffer, sliding_windows, to_samples

_CHUNK_SECONDS = 60
_MOST_SAMPLED = 200


@dataclass(frozen=True)
class Signal:
    """A recording that need not be in memory."""

    read: Callable[[int, int], np.ndarray]
    """Channel × sample values from a first sample up to a stop."""
    n_samples: int
    sfreq: float
    bad: Sequence[tuple[float, float]] = ()
    """The start and stop, in seconds, of stretches to leave out."""

    @classmethod
    def of(cls, values: np.ndarray, sfreq: float) -> "Signal":
        return cls(lambda start, stop: values[:, start:stop], values.shape[1], sfreq)

    def chunks(self) -> Iterator[np.ndarray]:
        size = to_samples(_CHUNK_SECONDS, self.sfreq)
        for start in range(0, self.n_samples, size):
            yield self.read(start, min(start + size, self.n_samples))

    def is_clean(self, starts: np.ndarray, stops: np.ndarray) -> np.ndarray:
        """Which spans, in seconds, touch no bad stretch."""
        clean = np.ones(len(starts), bool)
        for first, last in self.bad:
            clean &= (stops <= first) | (starts >= last)
        return clean


@dataclass(frozen=True)
class Detection:
    """One method's score over time, and the transitions that it found."""

    times: np.ndarray
    scores: np.ndarray
    levels: np.ndarray
    """What the score had to exceed."""
    found: np.ndarray
    """The indices of the times at which it found a transition."""
    lag: float = 0.0
    """Seconds from the moment that a score speaks of to its time."""

    @property
    def transitions(self) -> np.ndarray:
        return self.times[self.found] - self.lag


def track(signal: Signal, tracker: TransitionTracker) -> dict[str, Detection]:
    """The causal methods. Bad stretches are scored as in a stream, but their alarms are dropped."""
    parts = [tracker.push(chunk) for chunk in signal.chunks()]
    times, detections = np.concatenate([part.times for part in parts]), {}
    for method in CAUSAL:
        scores = np.concatenate([part.scores[method] for part in parts])
        levels = np.concatenate([part.levels[method] for part in parts])
        alarms = np.concatenate([part.alarms[method] for part in parts])
        lag = tracker.lags[method]
        found = np.flatnonzero(alarms & signal.is_clean(times - 2 * lag, times))
        detections[method] = Detection(times, scores, levels, found, lag)
    return detections


def find_transitions(
    signal: Signal,
    window: float = 2.0,
    min_duration: float = 5.0,
    penalty: float = PENALTY,
    features: Collection[str] = FEATURES,
    passband: Band = (0.0, np.inf),
    invariant_band: Band = INVARIANT_BAND,
) -> Detection:
    """The `segmentation` method, on half-overlapping windows that touch no bad stretch."""
    buffer = WindowBuffer(to_samples(window, signal.sfreq), to_samples(window / 2, signal.sfreq))
    stops = np.arange(buffer.length, signal.n_samples + 1, buffer.step)
    stops = stops[signal.is_clean((stops - buffer.length) / signal.sfreq, stops / signal.sfreq)]
    step = buffer.step / signal.sfreq
    shortest = max(2, round(min_duration / step))
    sampled = stops[:: len(stops) // _MOST_SAMPLED + 1]
    sample = np.array([signal.read(stop - buffer.length, stop) for stop in sampled])
    if len(stops) < 2 * shortest or not np.ptp(sample, axis=-1).any():
        return Detection(np.zeros(0), np.zeros(0), np.zeros(0), np.zeros(0, int))
    describer = WindowFeatures(sample, signal.sfreq, features, passband, invariant_band)
    parts = [
        describer.describe(windows[np.isin(own_stops, stops)])
        for own_stops, windows in map(buffer.push, signal.chunks())
    ]
    kinds = {
        kind: [np.concatenate(view) for view in zip(*(part[kind] for part in parts), strict=True)]
        for kind in parts[0]
    }
    del parts
    result = segment_kinds(kinds, shortest, round(HORIZON / step), penalty)
    centres = (stops - buffer.length / 2) / signal.sfreq
    times = (centres[:-1] + centres[1:]) / 2
    return Detection(times, result.curve[1:], np.full(len(times), penalty), result.splits - 1)


def default_window(n_channels: int, sfreq: float) -> float:
    """2 s, or as many whole seconds as hold two samples per channel."""
    return max(2.0, float(np.ceil(2 * n_channels / sfreq)))


def network_change(
    signal: Signal, transitions: np.ndarray, index: int, window: float
) -> np.ndarray:
    """The mean correlation after one of the sorted transitions, less that before it."""
    ends = [0.0, *transitions, signal.n_samples / signal.sfreq]
    before, time, after = ends[index : index + 3]
    length, means = to_samples(window, signal.sfreq), []
    for span in ((max(before, time - HORIZON), time), (time, min(after, time + HORIZON))):
        values = signal.read(*(round(edge * signal.sfreq) for edge in span))
        own = min(length, values.shape[1])
        means.append(correlation(sliding_windows(values, own, own).signals).mean(axis=0))
    return means[1] - means[0]
