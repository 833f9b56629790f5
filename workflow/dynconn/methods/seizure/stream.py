"""Raw packets in, filtered bipolar windows out, whatever the packets' sizes."""

from typing import NamedTuple

import numpy as np
from scipy import signal

from dynconn.methods.seizure.montage import Montage
from dynconn.methods.windows import WindowBuffer, to_samples

PASS_BAND = (0.5, 30.0)
LOWEST_RATE = 50.0
# A channel counts as flat in a window if fewer of its samples than this differ from the last.
_LEAST_MOVING = 0.1


class Batch(NamedTuple):
    times: np.ndarray
    """Each window's end, in seconds from the start of the stream."""
    signals: np.ndarray
    """Window × derivation × sample."""
    usable: np.ndarray
    """Window × derivation: neither flat nor missing."""
    alive: np.ndarray
    """The same for window × recorded channel."""


class CausalFilter:
    """A Butterworth band-pass that is fed the differences between samples.

    One zero of the high-pass does the differencing. So an offset leaves no transient, and a missing
    sample is simply no change.
    """

    def __init__(self, sfreq: float, n_channels: int) -> None:
        low, high = PASS_BAND[0], min(PASS_BAND[1], 0.45 * sfreq)
        high_pass = signal.butter(2, low, "highpass", fs=sfreq, output="sos")
        self.sections = np.vstack([high_pass, signal.butter(4, high, fs=sfreq, output="sos")])
        self._on_changes = self.sections.copy()
        self._on_changes[0, :3] = high_pass[0, 0] * np.array([1, -1, 0])
        self._state = np.zeros((len(self.sections), n_channels, 2))
        self._last = np.full((n_channels, 1), np.nan)

    def push(self, packet: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The filtered channel × sample values, and where the raw ones changed."""
        with np.errstate(invalid="ignore"):
            changes = np.diff(packet, prepend=self._last)
        changes[~np.isfinite(changes)] = 0
        self._last = packet[:, -1:].astype(float)
        filtered, self._state = signal.sosfilt(self._on_changes, changes, zi=self._state)
        # A flat channel's state would decay into denormal numbers, which are very slow.
        self._state[np.abs(self._state) < 1e-100] = 0
        return filtered, changes != 0


class WindowStream:
    def __init__(
        self, sfreq: float, n_channels: int, montage: Montage, window: float, step: float
    ) -> None:
        self.sfreq, self.montage = sfreq, montage
        self.length, stride = to_samples(window, sfreq), to_samples(step, sfreq)
        self.filter = CausalFilter(sfreq, n_channels)
        self._signals = WindowBuffer(self.length, stride)
        self._moving = WindowBuffer(self.length, stride)

    def push(self, packet: np.ndarray) -> Batch:
        filtered, moving = self.filter.push(packet)
        stops, signals = self._signals.push(self.montage.derive(filtered))
        n_moving = self._moving.push(moving).signals.sum(axis=-1, dtype=np.int32)
        alive = n_moving > _LEAST_MOVING * self.length
        return Batch(stops / self.sfreq, signals, self.montage.usable(alive), alive)


class Trail:
    """Gives each window's values together with those of the windows before it."""

    def __init__(self, length: int) -> None:
        self._length = length
        self._kept: np.ndarray | None = None

    def push(self, values: np.ndarray) -> np.ndarray:
        """Window × … to window × … × length, oldest first; NaN before the stream began."""
        if self._kept is None:
            self._kept = np.full((self._length - 1, *values.shape[1:]), np.nan)
        joined = np.concatenate([self._kept, values])
        self._kept = joined[len(values) :]
        return np.lib.stride_tricks.sliding_window_view(joined, self._length, axis=0)
