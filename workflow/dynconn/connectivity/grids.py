"""The wavelets of a band, and the times of an epoch at which they can be trusted."""

import numpy as np

from dynconn.methods.connectivity.timing import end_margin, time_grid
from dynconn.methods.graphs.networks import Band
from dynconn.methods.wavelets import WaveletBank, wavelet_bank
from dynconn.preprocess.epochs.trials import Trials


def wavelets_and_times(
    trials: Trials, band: Band, cycles: float | None = None, step: float | None = None
) -> tuple[WaveletBank, np.ndarray]:
    bank = wavelet_bank(band, trials.duration, cycles)
    start, margin = trials.times[0], end_margin(trials.duration, bank.widest)
    return bank, time_grid(start + margin, start + trials.duration - margin, step)


def samples_at(trials: Trials, times: np.ndarray) -> np.ndarray:
    return np.round((times - trials.times[0]) * trials.sfreq).astype(int)
