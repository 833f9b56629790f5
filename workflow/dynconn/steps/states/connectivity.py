"""Computes one subject's time-varying network for each condition and measure."""

from pathlib import Path

import numpy as np
import xarray as xr

from dynconn.errors import InputError, concerning
from dynconn.io.results import write_arrays
from dynconn.io.stored.axes import channel_coords
from dynconn.methods import synchrony
from dynconn.methods.states.timing import end_margin, time_grid
from dynconn.methods.wavelets import WaveletBank, wavelet_bank
from dynconn.preprocess.eeg.continuous import micro_scale
from dynconn.preprocess.eeg.reference import choose_reference, is_csd, reference_matrix
from dynconn.preprocess.epochs.inventory import is_consecutive
from dynconn.preprocess.epochs.layout import Layout
from dynconn.preprocess.epochs.trials import Trials, load_trials
from dynconn.settings.analyses.states import ConnectivitySettings
from dynconn.settings.preprocess import Reference

_FEWEST_TIMES = 8
_MOST_BLOCKS = 10


def run(
    epochs: Path,
    networks: Path,
    in_blocks: bool,
    reference: Reference | None,
    min_trials: int,
    settings: ConnectivitySettings,
    layout: Layout | None = None,
) -> None:
    trials = load_trials(epochs, reference, "csd", layout)
    if trials is None:
        return write_arrays(networks, xr.Dataset())
    with concerning(f"Subject {trials.subject}"):
        counts = _usable_counts(trials, min_trials, fewest=4 if in_blocks else 2)
        bank, times = _wavelets_and_times(trials, settings)
    samples = np.round((times - trials.times[0]) * trials.sfreq).astype(int)
    # A lone subject's blocks of trials take the place of subjects in the group steps.
    n_units = (
        int(np.clip(min(counts.values(), default=0) // 4, 2, _MOST_BLOCKS)) if in_blocks else 1
    )
    sizes = {
        name: (min(counts.values()) if settings.equalize else count) // n_units
        for name, count in counts.items()
    }
    n_channels = len(trials.channels)
    shape = (len(counts), len(settings.measures), n_units, len(times), n_channels, n_channels)
    weights = np.zeros(shape, np.float32)
    for row, name in enumerate(counts):
        data = _detrended(trials.of(name))
        blocks = synchrony.equal_blocks(len(data), sizes[name])
        for column, measure in enumerate(settings.measures):
            for unit in range(n_units):
                for block in (own := blocks[unit::n_units]):
                    network = _measure(measure, data[block], trials.sfreq, bank, samples, settings)
                    weights[row, column, unit] += network / len(own)

    arrays = xr.Dataset(
        {
            "network": (("condition", "measure", "block", "time", "source", "target"), weights),
            "waveform": (
                ("condition", "channel", "epoch_time"),
                _waveforms(epochs, layout, trials, counts),
            ),
            "trials_per_block": ("condition", list(sizes.values())),
            "cycles": ("frequency", bank.cycles),
        },
        {"condition": list(counts), "measure": list(settings.measures), "time": times}
        | {"epoch_time": trials.times, "frequency": bank.frequencies}
        | channel_coords(trials.channels, trials.positions),
        {"subject": trials.subject, "reference": trials.reference, "wavelet_sd": bank.widest}
        | {"consecutive": int(is_consecutive(epochs)), "csd_input": int(is_csd(trials.info))},
    )
    return write_arrays(networks, arrays)


def _detrended(data: np.ndarray) -> np.ndarray:
    """A drift would end in a step at both ends of every trial, and lock their phases there."""
    ramp = np.linspace(-1, 1, data.shape[-1])
    return (
        data - data.mean(axis=-1, keepdims=True) - (data @ ramp)[..., None] * ramp / (ramp @ ramp)
    )


def _usable_counts(trials: Trials, min_trials: int, fewest: int) -> dict[str, int]:
    if trials.averaged:
        raise InputError(
            "`states` needs single trials, but these are averages: across one trial, phase "
            "locking is 1 everywhere. Point the table at epochs or continuous recordings."
        )
    names, counts = np.unique(trials.conditions, return_counts=True)
    usable = {str(name): int(n) for name, n in zip(names, counts, strict=True) if n >= min_trials}
    for name, count in usable.items():
        if count < fewest:
            raise InputError(
                f"'{name}' has {count} of the {fewest} trials that `states` needs; across one "
                "trial, phase locking is 1 everywhere. Set `epochs.min_trials` to "
                f"{fewest} or more."
            )
    return usable


def _wavelets_and_times(
    trials: Trials, settings: ConnectivitySettings
) -> tuple[WaveletBank, np.ndarray]:
    if settings.band[1] >= trials.sfreq / 2:
        raise InputError(
            f"`states.band` reaches {settings.band[1]:g} Hz, but the data hold only frequencies "
            f"below {trials.sfreq / 2:g} Hz (the Nyquist frequency). Lower the band."
        )
    duration = len(trials.times) / trials.sfreq
    bank = wavelet_bank(settings.band, duration, settings.cycles)
    margin = end_margin(duration, bank.widest)
    times = time_grid(
        trials.times[0] + margin, trials.times[0] + duration - margin, settings.time_step
    )
    if len(times) < _FEWEST_TIMES or duration * settings.band[0] < 1:
        raise InputError(
            f"epochs of {duration:.3g} s are too short for wavelets of {bank.cycles[0]:.2g} cycles "
            f"at {settings.band[0]:g} Hz. Lengthen `epochs.window`, raise `states.band`, or lower "
            "`states.cycles` or `states.time_step`."
        )
    return bank, times


def _measure(
    measure: str,
    data: np.ndarray,
    sfreq: float,
    bank: WaveletBank,
    samples: np.ndarray,
    settings: ConnectivitySettings,
) -> np.ndarray:
    if measure == "rid_rihaczek":
        return synchrony.rid_rihaczek_plv(data, sfreq, settings.band, settings.rid_sigma, samples)
    return {"plv": synchrony.plv, "wpli": synchrony.wpli}[measure](data, sfreq, bank, samples)


def _waveforms(
    epochs: Path, layout: Layout | None, trials: Trials, counts: dict[str, int]
) -> np.ndarray:
    """Mean waveforms in µV, which readers know better than CSD units; CSD input in µV/cm²."""
    plain = load_trials(epochs, "none", "none", layout)
    assert plain
    matrix = reference_matrix(plain.info, choose_reference(plain.info, None, "average"))
    scale = micro_scale(plain.info, "none")
    means = [scale * matrix @ plain.of(name).mean(axis=0) for name in counts]
    return np.reshape(means, (len(counts), *trials.data.shape[1:])).astype(np.float32)
