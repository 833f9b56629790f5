"""A subject's network at each time of the epoch, across trials."""

from itertools import product

import numpy as np
import xarray as xr

from dynconn.connectivity.blocks import MOST_BLOCKS, equal_blocks, like_blocks
from dynconn.connectivity.cortex import RegionTrials
from dynconn.connectivity.evidence import evidence_arrays
from dynconn.connectivity.loading import Loaded
from dynconn.errors import InputError
from dynconn.methods.connectivity.bands import join_bands
from dynconn.methods.connectivity.estimates import Grid, across_trials
from dynconn.methods.connectivity.evidence import detrended, evidence_by_time
from dynconn.methods.connectivity.measures import MEASURES
from dynconn.methods.connectivity.timing import time_grid, trusted_span
from dynconn.methods.wavelets import WaveletBank, confined_bank, wavelet_bank
from dynconn.preprocess.eeg.continuous import micro_scale
from dynconn.preprocess.eeg.reference import choose_reference, is_csd, reference_matrix
from dynconn.preprocess.epochs.trials import Trials
from dynconn.settings.analyses.states import ConnectivitySettings
from dynconn.settings.preprocess import require_below_nyquist

_FEWEST_TIMES = 8


def networks_over_time(
    loaded: Loaded, rows: dict[str, np.ndarray], in_blocks: bool, settings: ConnectivitySettings
) -> xr.Dataset:
    trials = loaded.nodes
    _check_trials(trials, rows, fewest=4 if in_blocks else 2)
    banks, span = _wavelets(trials, settings)
    times = time_grid(*span, settings.time_step)
    samples = np.round((times - trials.times[0]) * trials.sfreq).astype(int)
    fewest = min(map(len, rows.values()))
    n_units = int(np.clip(fewest // 4, 2, MOST_BLOCKS)) if in_blocks else 1
    sizes = [(fewest if settings.equalize else len(own)) // n_units for own in rows.values()]
    signals, by_band = [detrended(trials.data[own]) for own in rows.values()], {}
    for name, bank in banks.items():
        grid = Grid(trials.sfreq, bank, samples, settings.rid_sigma)
        weights = [
            [_networks(each, own, size, n_units, grid, loaded.locked) for each in settings.measures]
            for own, size in zip(signals, sizes, strict=True)
        ]
        axes = ("condition", "measure", "block", "time", "source", "target")
        evidence = _evidence(signals, n_units, bank.band, settings.cycles, loaded)
        by_band[name] = evidence.assign(network=(axes, np.array(weights, np.float32)))
    cycles = dict(
        sorted(pair for b in banks.values() for pair in zip(b.frequencies, b.cycles, strict=True))
    )
    return (
        join_bands(by_band, bool(settings.bands))
        .assign(
            waveform=(("condition", "channel", "epoch_time"), _waveforms(loaded, rows)),
            trials_per_block=("condition", _leading_sizes(rows, sizes, n_units, settings)),
            cycles=("frequency", list(cycles.values())),
        )
        .assign_coords(measure=list(settings.measures), time=times)
        .assign_coords(epoch_time=trials.times, frequency=list(cycles))
        .assign_attrs(reference=trials.reference, wavelet_sd=max(b.widest for b in banks.values()))
        .assign_attrs(csd_input=int(is_csd(trials.info)))
    )


def _networks(
    measure: str, signals: np.ndarray, size: int, n_units: int, grid: Grid, locked: bool
) -> list[np.ndarray]:
    """Each unit's mean over its share of the blocks of `size` trials."""
    blocks = list(equal_blocks(len(signals), size))
    if MEASURES[measure].unbiased and n_units == 1:
        blocks = like_blocks(len(signals), size)
    return [
        np.mean([across_trials(measure, signals[own], grid, locked) for own in shared], axis=0)
        for shared in (blocks[unit::n_units] for unit in range(n_units))
    ]


def _leading_sizes(
    rows: dict[str, np.ndarray], sizes: list[int], n_units: int, settings: ConnectivitySettings
) -> list[int]:
    if n_units > 1 or not MEASURES[settings.measures[0]].unbiased:
        return sizes
    return [len(like_blocks(len(own), n)[0]) for own, n in zip(rows.values(), sizes, strict=True)]


def _evidence(
    signals: list[np.ndarray],
    n_units: int,
    band: tuple[float, float],
    cycles: float | None,
    loaded: Loaded,
) -> xr.Dataset:
    nodes, each = loaded.nodes, []
    bank = confined_bank(band, nodes.duration, cycles)
    for own, unit in product(signals, range(n_units)):
        found, middles = evidence_by_time(
            own[unit::n_units], nodes.sfreq, nodes.times[0], bank, loaded.locked
        )
        each.append(found)
    return evidence_arrays(each, n_units, middles).assign(evidence_sd=bank.widest)


def _check_trials(trials: Trials, rows: dict[str, np.ndarray], fewest: int) -> None:
    if trials.averaged:
        raise InputError(
            "`states` needs single trials, but these are averages: across one trial, phase "
            "locking is 1 everywhere. Point the table at epochs or continuous recordings."
        )
    for name, own in rows.items():
        if len(own) < fewest:
            raise InputError(
                f"'{name}' has {len(own)} of the {fewest} trials that `states` needs; across one "
                "trial, phase locking is 1 everywhere. Set `epochs.min_trials` to "
                f"{fewest} or more."
            )


def _wavelets(
    trials: Trials, settings: ConnectivitySettings
) -> tuple[dict[str, WaveletBank], tuple[float, float]]:
    """Each band's wavelets, and the span of the epoch in which all of them can be trusted."""
    banks, setting = {}, "states.bands" if settings.bands else "states.band"
    make_bank = confined_bank if settings.bands else wavelet_bank
    for name, band in settings.named_bands.items():
        require_below_nyquist(setting, band[1], trials.sfreq)
        banks[name] = make_bank(band, trials.duration, settings.cycles)
    slowest = max(banks.values(), key=lambda bank: bank.widest)
    span = trusted_span(trials.times[0], trials.duration, slowest.widest)
    n_times = len(time_grid(*span, settings.time_step))
    if n_times < _FEWEST_TIMES or trials.duration * settings.slowest < 1:
        raise InputError(
            f"epochs of {trials.duration:.3g} s are too short for wavelets of "
            f"{slowest.cycles[0]:.2g} cycles at {settings.slowest:g} Hz. Lengthen `epochs.window`, "
            "raise `states.band`, or lower `states.cycles` or `states.time_step`."
        )
    return banks, span


def _waveforms(loaded: Loaded, rows: dict[str, np.ndarray]) -> np.ndarray:
    """Mean waveforms in µV, which readers know better than CSD units; CSD input in µV/cm²."""
    if isinstance(loaded.nodes, RegionTrials):
        return np.array([loaded.nodes.data[own].mean(axis=0) for own in rows.values()], "f4")
    recorded = loaded.recorded
    matrix = reference_matrix(recorded.info, choose_reference(recorded.info, None, "average"))
    matrix = micro_scale(recorded.info, "none") * matrix
    return np.array([matrix @ recorded.data[own].mean(axis=0) for own in rows.values()], "f4")
