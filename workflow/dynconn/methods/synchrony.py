"""Phase synchrony across trials: trial × channel × time in, time × channel × channel out."""

import numpy as np

from dynconn.methods.connectivity.estimates import Grid, across_trials
from dynconn.methods.wavelets import WaveletBank, wavelet_bank


def plv(trials: np.ndarray, sfreq: float, bank: WaveletBank, samples: np.ndarray) -> np.ndarray:
    """The phase-locking value |mean exp(j(φᵢ − φⱼ))| of Morlet phases (Lachaux et al. 1999)."""
    return across_trials("plv", trials, Grid(sfreq, bank, samples))


def wpli(trials: np.ndarray, sfreq: float, bank: WaveletBank, samples: np.ndarray) -> np.ndarray:
    """The weighted phase lag index |Σ Im xᵢxⱼ*| / Σ |Im xᵢxⱼ*| (Vinck et al. 2011)."""
    return across_trials("wpli", trials, Grid(sfreq, bank, samples))


def rid_rihaczek_plv(
    trials: np.ndarray, sfreq: float, band: tuple[float, float], sigma: float, samples: np.ndarray
) -> np.ndarray:
    """PLV of the RID-Rihaczek distribution's phases (Mahyari 2017, equations 2.3 and 2.4).

    The distribution is bilinear, so a signal's own phase cancels. This measure responds to a
    shared waveform, and cannot tell phase-locked channels from independent ones.
    """
    bank = wavelet_bank(band, trials.shape[-1] / sfreq, None)
    return across_trials("rid_rihaczek", trials, Grid(sfreq, bank, samples, sigma))
