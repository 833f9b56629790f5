"""The head of the page: the current network, and which electrodes deliver no signal."""

from typing import Any

import mne
import numpy as np

from dynconn.errors import listing
from dynconn.io.channels import channel_positions
from dynconn.methods.graphs.networks import correlation
from dynconn.methods.windows import to_samples
from dynconn.report.head import head_layout

_MOST_EDGES, _EDGES_PER_CHANNEL = 60, 1.5
_FAULT_SECONDS = 1.0


class _Tail:
    """The latest samples."""

    def __init__(self, info: mne.Info, seconds: float) -> None:
        self._length = to_samples(seconds, info["sfreq"])
        self.values = np.zeros((len(info.ch_names), 0))

    def push(self, packet: np.ndarray) -> bool:
        """Whether it is full."""
        self.values = np.hstack([self.values, packet[:, -self._length :]])[:, -self._length :]
        return self.values.shape[1] == self._length


class Network:
    def __init__(self, info: mne.Info, window: float) -> None:
        self._info, self._window, self._tail = info, window, _Tail(info, window)
        self._pairs = np.triu_indices(len(info.ch_names), k=1)
        self._count = min(_MOST_EDGES, round(_EDGES_PER_CHANNEL * len(info.ch_names)))

    def describe(self) -> dict[str, Any]:
        positions = channel_positions(self._info)
        return {
            "names": self._info.ch_names,
            "places": head_layout(positions).round(3).tolist(),
            "placed": bool(np.isfinite(positions).all()),
            "window": self._window,
        }

    def push(self, signal: np.ndarray, faulty: list[str]) -> list[tuple[int, int, float]]:
        """The two channels and the correlation of the strongest edges, the strongest last."""
        if not self._tail.push(signal):
            return []
        sound = ~np.isin(self._info.ch_names, faulty)
        weights = (correlation(self._tail.values) * np.outer(sound, sound))[self._pairs]
        first, second = self._pairs
        return [
            (int(first[edge]), int(second[edge]), round(float(weights[edge]), 2))
            for edge in np.argsort(np.abs(weights))[-self._count :]
            if weights[edge]
        ]


class Faults:
    """The channels that were missing at any time in the last second, or flat throughout it."""

    def __init__(self, info: mne.Info) -> None:
        self._names, self._tail = np.array(info.ch_names), _Tail(info, _FAULT_SECONDS)
        self.missing: list[str] = []
        self.flat: list[str] = []

    def push(self, raw: np.ndarray) -> None:
        full, values = self._tail.push(raw), self._tail.values
        missing = ~np.isfinite(values).all(axis=1)
        flat = full & ~missing & (values == values[:, :1]).all(axis=1)
        self.missing, self.flat = self._names[missing].tolist(), self._names[flat].tolist()

    def state(self) -> tuple[str, str] | None:
        """`missing` or `flat`, with a sentence for the page."""
        sentences = [
            f"{what} on {'all channels' if len(names) == len(self._names) else listing(names, 6)}."
            for what, names in (("Missing samples (NaN)", self.missing), ("Flat signal", self.flat))
            if names
        ]
        return ("missing" if self.missing else "flat", " ".join(sentences)) if sentences else None
