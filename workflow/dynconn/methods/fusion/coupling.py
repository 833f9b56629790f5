"""Whether an atom's EEG and BOLD time courses go together, at which lag, and how surely."""

from typing import NamedTuple

import numpy as np

from dynconn.methods.permutation import tail_probability


class Coupling(NamedTuple):
    lags: np.ndarray
    """In volumes; positive where BOLD follows the EEG."""
    correlations: np.ndarray
    limit: float
    """The size that the largest correlation over lags passes in a share α of the surrogates."""
    correlation: float
    """At lag 0."""
    p_value: float
    peak: int
    """The index of the lag with the largest correlation in size."""
    p_peak: float
    """Corrected for the search over lags."""


def lagged_coupling(
    eeg: list[np.ndarray],
    bold: list[np.ndarray],
    max_lag: int,
    n_surrogates: int,
    rng: np.random.Generator,
    alpha: float = 0.05,
) -> Coupling:
    """Two-sided tests on one time course per run, in which NaN marks a volume that was left out.

    Surrogates keep the BOLD course's autocorrelation and get random phases (Theiler et al. 1992).
    """
    lags = np.arange(-max_lag, max_lag + 1)
    products, eeg_power, bold_power = 0.0, 0.0, 0.0
    for power, signal in zip(eeg, bold, strict=True):
        kept = np.isfinite(power) & np.isfinite(signal)
        power = _centred(power, kept)
        signals = _centred(np.vstack([signal, _surrogates(signal, kept, n_surrogates, rng)]), kept)
        padded = np.pad(power, max_lag)
        delayed = np.array([padded[max_lag - lag :][: len(power)] for lag in lags])
        products = products + signals @ delayed.T
        eeg_power += power @ power
        bold_power = bold_power + np.sum(signals**2, axis=1, keepdims=True)
    curves = products / np.maximum(np.sqrt(eeg_power * bold_power), np.finfo(float).tiny)
    observed, null = curves[0], np.abs(curves[1:])
    peak, largest = int(np.abs(observed).argmax()), null.max(axis=1)
    return Coupling(
        lags,
        observed,
        float(np.quantile(largest, 1 - alpha)),
        float(observed[max_lag]),
        float(tail_probability(abs(observed[max_lag]), null[:, max_lag])),
        peak,
        float(tail_probability(abs(observed[peak]), largest)),
    )


def fill_gaps(course: np.ndarray) -> np.ndarray:
    """Straight lines through the NaN."""
    known = np.flatnonzero(np.isfinite(course))
    return np.interp(np.arange(len(course)), known, course[known])


def _centred(courses: np.ndarray, kept: np.ndarray) -> np.ndarray:
    return np.where(kept, courses - courses[..., kept].mean(axis=-1, keepdims=True), 0)


def _surrogates(
    course: np.ndarray, kept: np.ndarray, count: int, rng: np.random.Generator
) -> np.ndarray:
    amplitudes = np.abs(np.fft.rfft(fill_gaps(np.where(kept, course, np.nan))))
    phases = np.exp(2j * np.pi * rng.random((count, len(amplitudes))))
    return np.fft.irfft(amplitudes * phases, len(course))
