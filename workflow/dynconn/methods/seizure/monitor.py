"""One object from raw packets to scores and alarms, for files and for live streams alike."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from dynconn.methods.seizure.classic import AmplitudeDetector, CrvDetector, LineLengthDetector
from dynconn.methods.seizure.graph import GraphDetector
from dynconn.methods.seizure.montage import bipolar_montage
from dynconn.methods.seizure.stream import LOWEST_RATE, Batch, Trail, WindowStream

# Long packets are cut into pieces of about this many values, which fit in the processor's cache.
_PIECE = 2**18


class Detector(Protocol):
    def push(self, batch: Batch) -> tuple[np.ndarray, np.ndarray]: ...


class Readings(NamedTuple):
    """What a packet completed. Detectors are in the order of the settings."""

    times: np.ndarray
    """The end of each window, in seconds from the first sample."""
    scores: np.ndarray
    """Window × detector. NaN while the baseline warms up and where there is no signal."""
    sustained: np.ndarray
    """Window × detector: the level that the score has held for `min_duration`."""
    alarms: np.ndarray
    """Window × detector: whether `sustained` reaches the threshold."""
    evidence: np.ndarray
    """Window × detector × derivation: what each of `montage.names` adds; larger is more."""
    alive: np.ndarray
    """Window × channel: neither flat nor missing."""


class SeizureMonitor:
    """Scores continuous EEG from past samples only. The size of the packets does not matter.

    `channels` are standard names, bipolar (`Fp1-F7`) or not; `positions` are their channel × 3 head
    coordinates, or None. `settings` is a `SeizureSettings`.
    """

    def __init__(
        self, sfreq: float, channels: Sequence[str], positions: np.ndarray | None, settings: Any
    ) -> None:
        if sfreq < LOWEST_RATE:
            raise ValueError(f"Seizure detection needs {LOWEST_RATE:g} Hz or more, not {sfreq:g}.")
        self.detectors: list[str] = list(settings.detectors)
        self.thresholds = np.array([settings.threshold(name) for name in self.detectors])
        self.montage = bipolar_montage(channels, positions)
        self._n_channels = len(channels)
        stream = WindowStream(sfreq, len(channels), self.montage, settings.window, settings.step)
        self._stream = stream
        self._detectors = [_detector(name, stream, settings) for name in self.detectors]
        self._needed = max(1, round(settings.min_duration / settings.step))
        self._recent = Trail(round(1.25 * self._needed))

    def push(self, packet: np.ndarray) -> Readings:
        """Take channel × sample volts, unfiltered, with NaN for lost samples."""
        if packet.ndim != 2 or len(packet) != self._n_channels:
            raise ValueError(f"Expected {self._n_channels} channels × samples, not {packet.shape}.")
        size = max(1, _PIECE // self._n_channels)
        starts = range(0, packet.shape[1], size)
        batches = (self._stream.push(packet[:, start : start + size]) for start in starts)
        return join([self._nothing(), *(self._read(each) for each in batches if len(each.times))])

    def _read(self, batch: Batch) -> Readings:
        results = [detector.push(batch) for detector in self._detectors]
        scores, evidence = (np.stack(parts, axis=1) for parts in zip(*results, strict=True))
        sustained = -np.sort(-self._recent.push(scores))[..., self._needed - 1]
        alarms = sustained >= self.thresholds
        return Readings(batch.times, scores, sustained, alarms, evidence, batch.alive)

    def _nothing(self) -> Readings:
        scores = np.zeros((0, len(self.detectors)))
        evidence = np.zeros((*scores.shape, len(self.montage.ends)))
        alive = np.zeros((0, self._n_channels), bool)
        return Readings(np.zeros(0), scores, scores, scores > 0, evidence, alive)


def join(readings: Sequence[Readings]) -> Readings:
    """The readings of consecutive packets as one."""
    return Readings(*(np.concatenate(parts) for parts in zip(*readings, strict=True)))


def _detector(name: str, stream: WindowStream, settings: Any) -> Detector:
    shared = (stream, settings.baseline, settings.step)
    if name == "graph":
        return GraphDetector(*shared, settings.graph_smoothing, settings.graph_widespread)
    if name == "crv":
        per_window = settings.crv_sigma == "window"
        return CrvDetector(*shared, settings.crv_eigenvectors, per_window, settings.crv_two_sided)
    return LineLengthDetector(*shared) if name == "line_length" else AmplitudeDetector()
