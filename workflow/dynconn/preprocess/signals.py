"""Loads the chosen channels, mends broken samples, filters and resamples."""

from itertools import pairwise

import mne
import numpy as np

from dynconn.io.events import Event
from dynconn.io.quality import QualityLog
from dynconn.methods.artefacts import bridge, find_spikes, long_runs
from dynconn.methods.runs import true_runs
from dynconn.preprocess.filtering import Filters, apply_filters

_BLOCK_SAMPLES = 4_000_000
_MOST_MISSING = 0.2
_SHORTEST_FLAT = 0.25
_SPIKE_MARGIN = 0.05


def load_continuous(
    raw: mne.io.BaseRaw,
    channels: list[str],
    volts: float,
    filters: Filters,
    rate: float,
    breaks: list[float],
) -> tuple[np.ndarray, list[Event], set[str]]:
    """Channel × time volts at `rate`, the stretches to leave out, and the mostly missing channels.

    Channels pass through in blocks, so memory follows the result's size, not the file's.
    """
    sfreq, length = raw.info["sfreq"], raw.n_times
    cuts = sorted(
        {0, length, *np.clip(np.round(np.multiply(breaks, sfreq)), 0, length).astype(int)}
    )
    result = np.empty((len(channels), round(length * rate / sfreq)))
    missing, spiking = np.zeros(length, bool), np.zeros(length, bool)
    still, lost = np.ones(length - 1, bool), set()
    size = max(1, _BLOCK_SAMPLES // length)
    for first in range(0, len(channels), size):
        names = channels[first : first + size]
        block = raw.get_data([raw.ch_names.index(name) for name in names]) * volts
        for name, signal in zip(names, block, strict=True):
            broken = ~np.isfinite(signal)
            if broken.mean() > _MOST_MISSING:
                lost.add(name)
                signal[:] = 0
                continue
            bridge(signal, broken)
            missing |= broken
            still &= signal[1:] == signal[:-1]
            spikes = np.zeros(length, bool)
            spikes[find_spikes(signal)] = True
            bridge(signal, spikes)
            spiking |= spikes
        for start, stop in pairwise(cuts):
            piece = block[:, start:stop] - block[:, start:stop].mean(axis=1, keepdims=True)
            block[:, start:stop] = apply_filters(piece, sfreq, filters, short=False)
        if rate != sfreq:
            block = mne.filter.resample(block, rate, sfreq, npad="auto")
        result[first : first + size] = block[:, : result.shape[1]]
    stretches = [
        *_stretches(true_runs(missing), sfreq, "BAD missing samples"),
        *_stretches(true_runs(spiking), sfreq, "BAD spike", _SPIKE_MARGIN),
        *_stretches(long_runs(still, round(_SHORTEST_FLAT * sfreq)), sfreq, "BAD flat signal"),
    ]
    return result, stretches, lost


def load_epoched(
    epochs: mne.BaseEpochs, channels: list[str], volts: float, log: QualityLog
) -> tuple[np.ndarray, np.ndarray, set[str]]:
    """Trial × channel × time volts, which trials are whole, and the mostly missing channels."""
    data = epochs.get_data([epochs.ch_names.index(name) for name in channels]) * volts
    broken = ~np.isfinite(data).all(axis=2)
    lost = broken.mean(axis=0) > _MOST_MISSING
    data[:, lost] = 0
    whole = ~broken[:, ~lost].any(axis=1)
    for trial in np.flatnonzero(~whole):
        log.add("trial", f"trial {trial + 1}", "dropped", "missing samples")
    return data[whole], whole, {channels[index] for index in np.flatnonzero(lost)}


def _stretches(
    runs: list[tuple[int, int]], sfreq: float, name: str, margin: float = 0.0
) -> list[Event]:
    return [
        Event(max(start / sfreq - margin, 0), (stop - start) / sfreq + 2 * margin, name)
        for start, stop in runs
    ]
