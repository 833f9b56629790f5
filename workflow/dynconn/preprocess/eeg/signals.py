"""Loads the chosen channels, mends broken samples, filters and resamples."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

import mne
import numpy as np

from dynconn.errors import InputError
from dynconn.io.eeg.events import Event
from dynconn.io.eeg.notes import places_in_file
from dynconn.io.eeg.opening import Eeg
from dynconn.io.stored.quality import QualityLog
from dynconn.methods.artefacts import bridge, find_spikes
from dynconn.methods.runs import true_runs
from dynconn.preprocess.eeg.filtering import Filters, apply_filters, resample

_BLOCK_SAMPLES = 4_000_000
_MOST_MISSING = 0.2
_MOST_SPIKING = 0.05
_SHORTEST_FLAT = 0.5
_SPIKE_MARGIN = 0.05


@dataclass(frozen=True)
class Faults:
    """Where each channel of a recording was broken."""

    stretches: dict[str, list[Event]]
    duration: float

    def unusable_channels(self) -> dict[str, str]:
        """The channels that are cheaper to lose than the time that they would spoil."""
        reasons: dict[str, str] = {}
        for kind, reason, most in (
            ("BAD spike", "frequent spikes", _MOST_SPIKING),
            ("BAD flat signal", "flat", _MOST_MISSING),
            ("BAD missing samples", "missing samples", _MOST_MISSING),
        ):
            shares = {name: self._share(name, kind) for name in self.stretches}
            # What most channels share is a fault of the recording, not of an electrode.
            usual = float(np.median(list(shares.values())))
            reasons |= {
                name: reason
                for name, share in shares.items()
                if share > usual + most or (share > 0.95 and kind != "BAD spike")
            }
        return reasons

    def of(self, channels: Iterable[str]) -> list[Event]:
        """The stretches that these channels spoil; those of a kind that overlap become one."""
        merged: dict[str, list[Event]] = defaultdict(list)
        for event in sorted(event for name in channels for event in self.stretches[name]):
            earlier = merged[event.name]
            if earlier and event.onset <= earlier[-1].onset + earlier[-1].duration:
                reach = event.onset + event.duration - earlier[-1].onset
                earlier[-1] = earlier[-1]._replace(duration=max(reach, earlier[-1].duration))
            else:
                earlier.append(event)
        return sorted(event for events in merged.values() for event in events)

    def _share(self, channel: str, kind: str) -> float:
        """The share of the time that faults touch, in whole seconds since each spoils a trial."""
        touched = np.zeros(int(np.ceil(self.duration)), bool)
        for onset, duration, name in self.stretches[channel]:
            touched[int(onset) : int(onset + duration) + 1] |= name == kind
        return float(touched.mean()) if touched.sum() > 2 or touched.all() else 0.0


class Loader:
    """Loads an opened recording of any kind, and keeps what it found broken."""

    def __init__(self, eeg: Eeg, volts: float, breaks: list[float]) -> None:
        self.eeg, self.volts, self._breaks = eeg, volts, breaks
        self.faults, self.whole = Faults({}, 0), np.empty(0, bool)
        self.unusable: dict[str, str] = {}

    def load(
        self, channels: list[str], filters: Filters, rate: float, log: QualityLog
    ) -> np.ndarray:
        """… × channel × time volts at `rate`."""
        eeg, sfreq = self.eeg, self.eeg.info["sfreq"]
        if isinstance(eeg, mne.io.BaseRaw):
            data, self.faults = load_continuous(
                eeg, channels, self.volts, filters, rate, self._breaks
            )
            self.unusable = self.faults.unusable_channels()
            return data
        data, self.whole, self.unusable = load_epoched(eeg, channels, self.volts, log)
        return resample(apply_filters(data, sfreq, filters, short=True), sfreq, rate)

    def again(self, channels: list[str], filters: Filters, rate: float) -> np.ndarray:
        """The same under other filters, with nothing noted twice."""
        other = Loader(self.eeg, self.volts, self._breaks)
        return other.load(channels, filters, rate, QualityLog(""))


def good_starts(
    n_times: int, sfreq: float, length: int, bad: list[tuple[float, float]], most: int
) -> np.ndarray:
    """The first samples of evenly spread windows outside the `bad` spans, if there are any such."""
    starts = np.arange(0, n_times - length + 1, length)
    good = np.ones(len(starts), bool)
    for first, last in bad:
        good &= (starts + length <= first * sfreq) | (starts >= last * sfreq)
    return spread(starts[good] if good.any() else starts, most)


def good_windows(
    data: np.ndarray, sfreq: float, seconds: float, bad: list[tuple[float, float]], most: int = 200
) -> np.ndarray:
    """Window × channel × time from all over continuous data, or from all over the trials."""
    if data.ndim == 3:
        return spread(data, max(1, round(most * seconds * sfreq / data.shape[2])))
    length = min(round(seconds * sfreq), data.shape[1])
    starts = good_starts(data.shape[1], sfreq, length, bad, most)
    return np.stack([data[:, start : start + length] for start in starts])


def spread(values: np.ndarray, most: int) -> np.ndarray:
    return values[np.linspace(0, len(values) - 1, min(most, len(values))).round().astype(int)]


def load_continuous(
    raw: mne.io.BaseRaw,
    channels: list[str],
    volts: float,
    filters: Filters,
    rate: float,
    breaks: list[float],
) -> tuple[np.ndarray, Faults]:
    """Channel × time volts at `rate`, and where they had to be mended.

    Channels pass through in blocks, so memory follows the result's size, not the file's.
    """
    sfreq, length = raw.info["sfreq"], raw.n_times
    cuts = sorted(
        {0, length, *np.clip(np.round(np.multiply(breaks, sfreq)), 0, length).astype(int)}
    )
    result = np.empty((len(channels), round(length * rate / sfreq)))
    stretches = {}
    # At most 16 passes over the file, so that time grows with its length and not the square.
    size = max(1, _BLOCK_SAMPLES // length, len(channels) // 16)
    for first in range(0, len(channels), size):
        names = channels[first : first + size]
        block = raw.get_data([raw.ch_names.index(name) for name in names]) * volts
        for name, signal in zip(names, block, strict=True):
            stretches[name] = _mend(signal, sfreq)
        for start, stop in pairwise(cuts):
            piece = block[:, start:stop] - block[:, start:stop].mean(axis=1, keepdims=True)
            block[:, start:stop] = apply_filters(piece, sfreq, filters, short=False)
        result[first : first + size] = resample(block, sfreq, rate)
    return result, Faults(stretches, length / sfreq)


def _mend(signal: np.ndarray, sfreq: float) -> list[Event]:
    """Bridge missing samples, flat stretches and spikes in place, and say where they were."""
    missing = ~np.isfinite(signal)
    flat = true_runs((signal[1:] == signal[:-1]) & ~missing[1:], round(_SHORTEST_FLAT * sfreq))
    broken = missing.copy()
    for start, stop in flat:  # A dropout to zero would otherwise ring through the filter.
        broken[start : stop + 1] = True
    bridge(signal, broken)
    spikes = np.zeros(len(signal), bool)
    spikes[find_spikes(signal)] = True
    bridge(signal, spikes)
    return [
        *_stretches(true_runs(missing), sfreq, "BAD missing samples"),
        *_stretches(true_runs(spikes), sfreq, "BAD spike", _SPIKE_MARGIN),
        *_stretches(flat, sfreq, "BAD flat signal"),
    ]


def load_epoched(
    epochs: mne.BaseEpochs, channels: list[str], volts: float, log: QualityLog
) -> tuple[np.ndarray, np.ndarray, dict[str, str]]:
    """Trial × channel × time volts, which trials are whole, and the mostly missing channels."""
    data = epochs.get_data([epochs.ch_names.index(name) for name in channels]) * volts
    broken = ~np.isfinite(data).all(axis=2)
    lost = broken.mean(axis=0) > _MOST_MISSING + np.median(broken.mean(axis=0))
    data[:, lost] = 0
    whole = ~broken[:, ~lost].any(axis=1)
    if not whole.any():
        raise InputError("every trial has missing samples. Export it again, or leave it out.")
    for trial in places_in_file(epochs)[~whole]:
        log.add("trial", f"trial {trial + 1}", "dropped", "missing samples")
    return (
        data[whole],
        whole,
        {channels[index]: "missing samples" for index in np.flatnonzero(lost)},
    )


def _stretches(
    runs: list[tuple[int, int]], sfreq: float, name: str, margin: float = 0.0
) -> list[Event]:
    return [
        Event(max(start / sfreq - margin, 0), (stop - start) / sfreq + 2 * margin, name)
        for start, stop in runs
    ]
