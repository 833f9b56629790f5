"""Networks from trial × channel × time signals, by any measure.

`locked` says that the trials are locked to an event. Some measures then subtract its response.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy import fft

from dynconn.methods import rihaczek
from dynconn.methods.connectivity import kernels
from dynconn.methods.connectivity.measures import MEASURES
from dynconn.methods.graphs.networks import Band, analytic_signal, band_bins, tapered_spectra
from dynconn.methods.wavelets import WaveletBank, morlet_coefficients, wavelet_bank

_BATCH, _OVERSAMPLING = 16, 6


@dataclass(frozen=True)
class Grid:
    """The frequencies and the samples at which trials are compared."""

    sfreq: float
    bank: WaveletBank
    samples: np.ndarray
    rid_sigma: float = 1.0


def across_trials(measure: str, trials: np.ndarray, grid: Grid, locked: bool = False) -> np.ndarray:
    """A network per sample of the grid, with a zero diagonal: the mean over the frequencies."""
    if len(trials) < 2:
        raise ValueError("Phase locking across trials needs at least two; with one it is always 1.")
    return _across(measure, _by_frequency(MEASURES[measure].reads, trials, grid), locked)


def over_window(
    measure: str, trials: np.ndarray, sfreq: float, band: Band | None, locked: bool = False
) -> np.ndarray:
    """One network for the trials' whole length."""
    own = MEASURES[measure]
    if own.within_trials or band is None:
        subtract = locked and own.induced and len(trials) > 1
        return within_trials(measure, trials - trials.mean(0) if subtract else trials, sfreq, band)
    if own.reads == "rihaczek":
        n_times = trials.shape[-1]
        grid = Grid(sfreq, wavelet_bank(band, n_times / sfreq, None), np.arange(n_times))
        return across_trials(measure, trials, grid).mean(axis=0)
    return _across(measure, _in_band("spectrum", trials, sfreq, band).T, locked)


def within_trials(measure: str, trials: np.ndarray, sfreq: float, band: Band | None) -> np.ndarray:
    """The mean of the trials' own networks.

    Each trial has one vote however large it is, and the chance level of a measure depends on the
    trials' length but not on their number.
    """
    kernel, reads = getattr(kernels, measure), MEASURES[measure].reads
    batches = np.array_split(trials, -(-len(trials) // _BATCH))
    sums = [kernel(_in_band(reads, batch, sfreq, band)).sum(axis=0) for batch in batches]
    return np.sum(sums, axis=0) / len(trials)


def _across(measure: str, by_frequency: Iterable[np.ndarray], locked: bool) -> np.ndarray:
    """From … × channel × trial values at each frequency."""
    kernel, own, each = getattr(kernels, measure), MEASURES[measure], []
    for values in by_frequency:
        if locked and own.induced:
            chance = own.shared_mean / (values.shape[-1] - 1) ** 2
            each.append(kernel(values - values.mean(axis=-1, keepdims=True)) - chance)
        else:
            each.append(kernel(values))
    upper = np.triu(np.mean(each, axis=0), k=1)
    return np.abs(upper + upper.mT) if own.antisymmetric else upper + upper.mT


def _in_band(reads: str, trials: np.ndarray, sfreq: float, band: Band | None) -> np.ndarray:
    if band is None:
        return trials
    if reads == "spectrum":
        return tapered_spectra(trials)[..., band_bins(trials.shape[-1], sfreq, band)]
    if reads == "baseband":  # The analytic signal less its carrier, which needs fewer samples.
        bins = band_bins(trials.shape[-1], sfreq, band)
        spectra = fft.rfft((trials - trials[..., :1]).astype(np.float32))[..., bins]
        return fft.ifft(
            spectra, min(trials.shape[-1], fft.next_fast_len(_OVERSAMPLING * len(bins)))
        )
    analytic = analytic_signal(trials, sfreq, band)
    return analytic.real if reads == "signal" else analytic


def _by_frequency(reads: str, trials: np.ndarray, grid: Grid) -> Iterable[np.ndarray]:
    """Time × channel × trial values at each frequency."""
    if reads == "signal":
        return [_in_band(reads, trials, grid.sfreq, grid.bank.band)[..., grid.samples].T]
    # Single precision, scaled so that no product underflows.
    scale = max(trials.max(), -trials.min()) or 1.0
    signals = np.multiply(trials.transpose(1, 0, 2), 1 / scale, dtype=np.float32, order="C")
    if reads == "rihaczek":
        bins = rihaczek.band_bins(trials.shape[-1], grid.sfreq, grid.bank.band)
        return rihaczek.rid_rihaczek(signals, bins, grid.rid_sigma, grid.samples)
    return (
        morlet_coefficients(signals.transpose(1, 0, 2), grid.sfreq, frequency, cycles, grid.samples)
        for frequency, cycles in zip(grid.bank.frequencies, grid.bank.cycles, strict=True)
    )
