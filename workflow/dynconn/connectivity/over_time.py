"""A subject's network at each time of the epoch, across trials."""

import numpy as np
import xarray as xr
from scipy.signal import detrend

from dynconn.connectivity.blocks import MOST_BLOCKS, equal_blocks
from dynconn.connectivity.grids import samples_at, wavelets_and_times
from dynconn.connectivity.loading import Loaded
from dynconn.errors import InputError
from dynconn.methods.connectivity.estimates import Grid, across_trials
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
    grid, times = _grid(trials, settings)
    fewest = min(map(len, rows.values()))
    n_units = int(np.clip(fewest // 4, 2, MOST_BLOCKS)) if in_blocks else 1
    sizes = [(fewest if settings.equalize else len(own)) // n_units for own in rows.values()]
    shape = (len(rows), len(settings.measures), n_units, len(times), *[len(trials.channels)] * 2)
    weights = np.zeros(shape, np.float32)
    for row, (own, size) in enumerate(zip(rows.values(), sizes, strict=True)):
        # A drift would end in a step at both ends of every trial, and lock their phases there.
        data, blocks = detrend(trials.data[own]), equal_blocks(len(own), size)
        for column, unit in np.ndindex(len(settings.measures), n_units):
            for block in (shared := blocks[unit::n_units]):
                network = across_trials(settings.measures[column], data[block], grid)
                weights[row, column, unit] += network / len(shared)
    return xr.Dataset(
        {
            "network": (("condition", "measure", "block", "time", "source", "target"), weights),
            "waveform": (("condition", "channel", "epoch_time"), _waveforms(loaded.recorded, rows)),
            "trials_per_block": ("condition", sizes),
            "cycles": ("frequency", grid.bank.cycles),
        },
        {"measure": list(settings.measures), "time": times}
        | {"epoch_time": trials.times, "frequency": grid.bank.frequencies},
        {"reference": trials.reference, "wavelet_sd": grid.bank.widest}
        | {"consecutive": int(loaded.consecutive), "csd_input": int(is_csd(trials.info))},
    )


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


def _grid(trials: Trials, settings: ConnectivitySettings) -> tuple[Grid, np.ndarray]:
    band = settings.band
    require_below_nyquist("states.band", band[1], trials.sfreq)
    bank, times = wavelets_and_times(trials, band, settings.cycles, settings.time_step)
    if len(times) < _FEWEST_TIMES or trials.duration * band[0] < 1:
        raise InputError(
            f"epochs of {trials.duration:.3g} s are too short for wavelets of {bank.cycles[0]:.2g} "
            f"cycles at {band[0]:g} Hz. Lengthen `epochs.window`, raise `states.band`, or lower "
            "`states.cycles` or `states.time_step`."
        )
    return Grid(trials.sfreq, bank, samples_at(trials, times), settings.rid_sigma), times


def _waveforms(recorded: Trials, rows: dict[str, np.ndarray]) -> np.ndarray:
    """Mean waveforms in µV, which readers know better than CSD units; CSD input in µV/cm²."""
    matrix = reference_matrix(recorded.info, choose_reference(recorded.info, None, "average"))
    matrix = micro_scale(recorded.info, "none") * matrix
    return np.array([matrix @ recorded.data[own].mean(axis=0) for own in rows.values()], "f4")
