"""A subject's one network for a window of the epoch."""

import numpy as np
import xarray as xr

from dynconn.connectivity.blocks import MOST_BLOCKS, equal_blocks
from dynconn.connectivity.loading import Loaded
from dynconn.errors import InputError
from dynconn.io.head.lobes import channel_lobes
from dynconn.methods.connectivity.estimates import Grid, across_trials, within_trials
from dynconn.methods.connectivity.measures import MEASURES
from dynconn.methods.graphs.networks import Band, band_bins
from dynconn.methods.wavelets import wavelet_bank
from dynconn.preprocess.eeg.reference import is_csd
from dynconn.preprocess.epochs.trials import Trials
from dynconn.settings.analyses.contrast import NetworkSettings
from dynconn.settings.preprocess import require_below_nyquist

_FEWEST_SAMPLES, _FEWEST_BINS = 4, 2


def networks_over_window(
    loaded: Loaded, rows: dict[str, np.ndarray], in_blocks: bool, settings: NetworkSettings
) -> xr.Dataset:
    trials, band = loaded.nodes, settings.used_band
    inside = _samples(trials, settings.window)
    if band:
        _check_band(band, int(inside.sum()), trials.sfreq)
    available = [len(own) for own in rows.values()]
    counts = (
        [min(available)] * len(rows) if settings.equalize and not trials.averaged else available
    )
    n_blocks = min(*counts, MOST_BLOCKS) if in_blocks else 1
    weights = []
    for own, count in zip(rows.values(), counts, strict=True):
        blocks = np.array_split(trials.data[own[equal_blocks(len(own), count)[0]]], n_blocks)
        if settings.average_first:
            blocks = [block.mean(axis=0, keepdims=True) for block in blocks]
        weights.append([_network(settings.measure, own, inside, trials, band) for own in blocks])
    return xr.Dataset(
        {
            "network": (("condition", "block", "source", "target"), np.array(weights)),
            "n_trials": ("condition", counts),
            "n_available": ("condition", available),
        },
        {"lobe": ("channel", channel_lobes(trials.channels, trials.positions))},
        {"window": trials.times[inside][[0, -1]], "averaged": int(trials.averaged)}
        | {"reference": "csd" if is_csd(trials.info) else trials.reference},
    )


def _network(
    measure: str, data: np.ndarray, inside: np.ndarray, trials: Trials, band: Band | None
) -> np.ndarray:
    if MEASURES[measure].within_trials or not band:
        return within_trials(measure, data[..., inside], trials.sfreq, band)
    if len(data) < 2:
        raise InputError(f"`{measure}` compares single trials. Choose `measure: plv`.")
    grid = Grid(trials.sfreq, wavelet_bank(band, trials.duration, None), np.flatnonzero(inside))
    return across_trials(measure, data, grid).mean(axis=0)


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
    require_below_nyquist("contrast.band", band[1], sfreq)
    if len(band_bins(n_samples, sfreq, band)) < _FEWEST_BINS:
        raise InputError(
            f"{n_samples / sfreq:.2g} s resolve fewer than two frequencies from {band[0]:g} to "
            f"{band[1]:g} Hz, and one frequency is always locked. Widen `contrast.band` or "
            "`contrast.window`."
        )
