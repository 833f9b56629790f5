"""Phase synchrony across trials: trial × channel × time in, time × channel × channel out."""

from collections.abc import Callable, Iterable

import numpy as np

from dynconn.methods.rihaczek import band_bins, rid_rihaczek
from dynconn.methods.wavelets import WaveletBank, morlet_coefficients


def plv(trials: np.ndarray, sfreq: float, bank: WaveletBank, samples: np.ndarray) -> np.ndarray:
    """The phase-locking value |mean exp(j(φᵢ − φⱼ))| of Morlet phases (Lachaux et al. 1999)."""
    return _band_mean(_phase_locking, _morlet(trials, sfreq, bank, samples))


def wpli(trials: np.ndarray, sfreq: float, bank: WaveletBank, samples: np.ndarray) -> np.ndarray:
    """The weighted phase lag index |Σ Im xᵢxⱼ*| / Σ |Im xᵢxⱼ*| (Vinck et al. 2011)."""
    return _band_mean(_weighted_phase_lag, _morlet(trials, sfreq, bank, samples))


def rid_rihaczek_plv(
    trials: np.ndarray, sfreq: float, band: tuple[float, float], sigma: float, samples: np.ndarray
) -> np.ndarray:
    """PLV of the RID-Rihaczek distribution's phases (Mahyari 2017, equations 2.3 and 2.4).

    The distribution is bilinear, so a signal's own phase cancels. This measure responds to a
    shared waveform, and cannot tell phase-locked channels from independent ones.
    """
    bins = band_bins(trials.shape[-1], sfreq, band)
    return _band_mean(_phase_locking, rid_rihaczek(_prepare(trials), bins, sigma, samples))


def equal_blocks(n_trials: int, size: int) -> np.ndarray:
    """Block × `size` disjoint trial indices, each block spread over the whole session.

    Chance PLV is about √(π/4L) for L trials, so conditions compare only at equal L. Averaging over
    blocks gives that without throwing most of the larger condition away.
    """
    used = np.linspace(0, n_trials - 1, n_trials // size * size).round().astype(int)
    return used.reshape(size, -1).T


def _prepare(trials: np.ndarray) -> np.ndarray:
    """Channel × trial × time in single precision, scaled so that no product underflows."""
    if len(trials) < 2:
        raise ValueError("Phase locking across trials needs at least two; with one it is always 1.")
    scale = max(trials.max(), -trials.min()) or 1.0
    return np.multiply(trials.transpose(1, 0, 2), 1 / scale, dtype=np.float32, order="C")


def _morlet(
    trials: np.ndarray, sfreq: float, bank: WaveletBank, samples: np.ndarray
) -> Iterable[np.ndarray]:
    signals = _prepare(trials).transpose(1, 0, 2)
    for frequency, cycles in zip(bank.frequencies, bank.cycles, strict=True):
        yield morlet_coefficients(signals, sfreq, frequency, cycles, samples)


def _band_mean(
    measure: Callable[[np.ndarray], np.ndarray], spectra: Iterable[np.ndarray]
) -> np.ndarray:
    upper = np.triu(np.mean([measure(spectrum) for spectrum in spectra], axis=0), k=1)
    return upper + upper.transpose(0, 2, 1)


def _phase_locking(spectrum: np.ndarray) -> np.ndarray:
    spectrum *= 1 / np.maximum(np.abs(spectrum), np.float32(1e-30))
    return np.abs(spectrum @ spectrum.conj().transpose(0, 2, 1)) / spectrum.shape[2]


def _weighted_phase_lag(spectrum: np.ndarray) -> np.ndarray:
    n_times, n_channels, _ = spectrum.shape
    real, imaginary = np.ascontiguousarray(spectrum.real), np.ascontiguousarray(spectrum.imag)
    ones = np.ones(spectrum.shape[2], np.float32)
    result = np.zeros((n_times, n_channels, n_channels), np.float32)
    for row in range(n_channels - 1):
        lagged = imaginary[:, row, None] * real[:, row + 1 :]
        lagged -= real[:, row, None] * imaginary[:, row + 1 :]
        net = np.abs(lagged @ ones)
        result[:, row, row + 1 :] = net / np.maximum(np.abs(lagged) @ ones, np.float32(1e-30))
    return result
