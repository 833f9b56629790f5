"""Computes one subject's network in each condition."""

from pathlib import Path

import numpy as np
import xarray as xr

from dynconn.errors import InputError, concerning
from dynconn.io.head.lobes import channel_lobes
from dynconn.io.results import write_arrays
from dynconn.io.stored.axes import channel_coords
from dynconn.methods.contrast.trial_networks import ALPHA, PHASE_MEASURES, mean_network
from dynconn.methods.graphs.networks import band_bins
from dynconn.methods.synchrony import equal_blocks
from dynconn.preprocess.eeg.continuous import micro_scale
from dynconn.preprocess.eeg.reference import is_csd
from dynconn.preprocess.epochs.layout import Layout
from dynconn.preprocess.epochs.trials import Trials, load_trials
from dynconn.settings.analyses.contrast import NetworkSettings
from dynconn.settings.preprocess import Reference

_FEWEST_SAMPLES, _FEWEST_BINS = 4, 2
_MOST_BLOCKS = 10


def run(
    epochs: Path,
    networks: Path,
    in_blocks: bool,
    reference: Reference | None,
    min_trials: int,
    settings: NetworkSettings,
    layout: Layout | None = None,
) -> None:
    trials = load_trials(epochs, reference, "csd", layout)
    if trials is None:
        return write_arrays(networks, xr.Dataset())
    band = settings.band or (ALPHA if settings.measure in PHASE_MEASURES else None)
    with concerning(f"Subject {trials.subject}"):
        inside = _samples(trials, settings.window)
        if band:
            _check_band(band, int(inside.sum()), trials.sfreq)
    names, sizes = np.unique(trials.conditions, return_counts=True)
    enough = 1 if trials.averaged else min_trials
    counts = {str(name): int(n) for name, n in zip(names, sizes, strict=True) if n >= enough}
    if not counts:
        return write_arrays(networks, xr.Dataset())
    available = list(counts.values())
    if settings.equalize and not trials.averaged:
        counts = dict.fromkeys(counts, min(counts.values()))
    # A lone subject's consecutive blocks of trials take the place of subjects in the tests.
    n_blocks = min(*counts.values(), _MOST_BLOCKS) if in_blocks else 1
    weights = []
    for name, count in counts.items():
        data = trials.of(name)[..., inside] * micro_scale(trials.info, trials.reference)
        blocks = np.array_split(data[equal_blocks(len(data), count)[0]], n_blocks)
        if settings.average_first:
            blocks = [block.mean(axis=0, keepdims=True) for block in blocks]
        weights.append([mean_network(own, settings.measure, trials.sfreq, band) for own in blocks])

    arrays = xr.Dataset(
        {
            "network": (("condition", "block", "source", "target"), np.array(weights)),
            "n_trials": ("condition", list(counts.values())),
            "n_available": ("condition", available),
        },
        {"condition": list(counts)}
        | {"lobe": ("channel", channel_lobes(trials.channels, trials.positions))}
        | channel_coords(trials.channels, trials.positions),
        {"subject": trials.subject, "window": trials.times[inside][[0, -1]]}
        | {"reference": "csd" if is_csd(trials.info) else trials.reference}
        | {"averaged": int(trials.averaged)},
    )
    return write_arrays(networks, arrays)


def _samples(trials: Trials, window: tuple[float, float] | None) -> np.ndarray:
    times, slack = trials.times, 1.5 / trials.sfreq
    if window is None:
        inside = (times >= 0) | (np.count_nonzero(times >= 0) < _FEWEST_SAMPLES)
    elif window[0] < times[0] - slack or window[1] > times[-1] + slack:
        raise InputError(
            f"`contrast.window` asks for {window[0]:g} to {window[1]:g} s, but the epochs run from "
            f"{times[0]:.3g} to {times[-1]:.3g} s. Narrow it, or widen `epochs.window`."
        )
    else:
        inside = (times >= window[0]) & (times <= window[1])
    if inside.sum() < _FEWEST_SAMPLES:
        raise InputError(
            f"a network needs {_FEWEST_SAMPLES} samples, but at {trials.sfreq:g} Hz there are only "
            f"{inside.sum()}. Widen `contrast.window` or `epochs.window`."
        )
    return inside


def _check_band(band: tuple[float, float], n_samples: int, sfreq: float) -> None:
    if band[1] >= sfreq / 2:
        raise InputError(
            f"`contrast.band` reaches {band[1]:g} Hz, but the data hold only frequencies below "
            f"{sfreq / 2:g} Hz (the Nyquist frequency). Lower the band."
        )
    if len(band_bins(n_samples, sfreq, band)) < _FEWEST_BINS:
        raise InputError(
            f"{n_samples / sfreq:.2g} s resolve fewer than two frequencies from {band[0]:g} to "
            f"{band[1]:g} Hz, and one frequency is always locked. Widen `contrast.band` or "
            "`contrast.window`."
        )
