"""A subject's one network for a window of the epoch."""

import numpy as np
import xarray as xr

from dynconn.connectivity.blocks import MOST_BLOCKS, equal_blocks, like_blocks
from dynconn.connectivity.evidence import evidence_arrays, rhythms_of
from dynconn.connectivity.loading import Loaded
from dynconn.errors import InputError
from dynconn.io.head.lobes import channel_lobes
from dynconn.methods.connectivity.bands import join_bands
from dynconn.methods.connectivity.estimates import over_window
from dynconn.methods.connectivity.evidence import evidence_by_rhythm
from dynconn.methods.connectivity.measures import MEASURES
from dynconn.methods.graphs.networks import Band, band_bins
from dynconn.preprocess.eeg.reference import is_csd
from dynconn.preprocess.epochs.trials import Trials
from dynconn.settings.analyses.contrast import NetworkSettings
from dynconn.settings.preprocess import require_below_nyquist

_FEWEST_SAMPLES, _FEWEST_BINS, _FEWEST_ACROSS = 4, 2, 4


def networks_over_window(
    loaded: Loaded, rows: dict[str, np.ndarray], in_blocks: bool, settings: NetworkSettings
) -> xr.Dataset:
    trials, measure = loaded.nodes, MEASURES[settings.measure]
    inside = _samples(trials, settings.window)
    available = [len(own) for own in rows.values()]
    per_block = 1 if measure.within_trials else _FEWEST_ACROSS
    if per_block > 1 and (min(available) < per_block or settings.average_first):
        raise InputError(
            f"`{settings.measure}` compares single trials, and needs {per_block} of each "
            "condition. Raise `epochs.min_trials`, unset `average_first`, or choose `measure: plv`."
        )
    equal = settings.equalize and not (trials.averaged or measure.unbiased)
    counts = [min(available)] * len(rows) if equal else available
    n_blocks = min(min(counts) // per_block, MOST_BLOCKS) if in_blocks else 1
    signals = [trials.data[own][..., inside] for own in rows.values()]
    fewest, by_band = min(counts) // n_blocks, {}
    for name, band in settings.named_bands.items():
        if band:
            _check_band(band, int(inside.sum()), trials.sfreq, measure.within_trials)
        used = (own[equal_blocks(len(own), n)[0]] for own, n in zip(signals, counts, strict=True))
        weights = [
            [
                _network(block, fewest, band, loaded, settings)
                for block in np.array_split(own, n_blocks)
            ]
            for own in used
        ]
        by_band[name] = _evidence(signals, n_blocks, band, loaded).assign(
            network=(("condition", "block", "source", "target"), np.array(weights))
        )
    return (
        join_bands(by_band, bool(settings.bands))
        .assign(n_trials=("condition", counts), n_available=("condition", available))
        .assign_coords(lobe=("channel", channel_lobes(trials.channels, trials.positions)))
        .assign_attrs(window=trials.times[inside][[0, -1]], averaged=int(trials.averaged))
        .assign_attrs(reference="csd" if is_csd(trials.info) else trials.reference)
    )


def _network(
    signals: np.ndarray, fewest: int, band: Band | None, loaded: Loaded, settings: NetworkSettings
) -> np.ndarray:
    name, measure, blocks = settings.measure, MEASURES[settings.measure], [signals]
    if settings.average_first:
        blocks = [signals.mean(axis=0, keepdims=True)]
    elif settings.equalize and measure.unbiased and not measure.within_trials:
        blocks = [signals[own] for own in like_blocks(len(signals), fewest)]
    each = [over_window(name, own, loaded.nodes.sfreq, band, loaded.locked) for own in blocks]
    return np.mean(each, axis=0)


def _evidence(
    signals: list[np.ndarray], n_blocks: int, band: Band | None, loaded: Loaded
) -> xr.Dataset:
    """From all trials. A part is a rhythm, known by its upper end."""
    sfreq = loaded.nodes.sfreq
    rhythms = rhythms_of(band, loaded.nodes, signals[0].shape[-1] / sfreq)
    blocks = [block for own in signals for block in np.array_split(own, n_blocks)]
    each = [evidence_by_rhythm(own, sfreq, rhythms, loaded.locked) for own in blocks]
    lows, highs = np.transpose(rhythms)
    return evidence_arrays(each, n_blocks, highs).assign(lower_end=("part", lows))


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


def _check_band(band: tuple[float, float], n_samples: int, sfreq: float, within: bool) -> None:
    require_below_nyquist("contrast.band", band[1], sfreq)
    if len(band_bins(n_samples, sfreq, band)) < (_FEWEST_BINS if within else 1):
        raise InputError(
            f"{n_samples / sfreq:.2g} s resolve fewer than two frequencies from {band[0]:g} to "
            f"{band[1]:g} Hz, and one frequency is always locked. Widen `contrast.band` or "
            "`contrast.window`."
        )
