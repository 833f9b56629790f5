"""Morlet wavelet coefficients, computed only at the times that are needed."""

from dataclasses import dataclass

import numpy as np
from mne.time_frequency import morlet

_DEFAULT_CYCLES, _MOST_CYCLES = 3.0, 8.0
_LONGEST = 0.12  # The SD in seconds of three cycles at 4 Hz.
_MOST_FREQUENCIES = 12


@dataclass(frozen=True)
class WaveletBank:
    frequencies: np.ndarray
    cycles: np.ndarray
    ends: tuple[float, float] | None = None
    """The band, where it reaches beyond the frequencies."""

    @property
    def band(self) -> tuple[float, float]:
        return self.ends or (float(self.frequencies[0]), float(self.frequencies[-1]))

    @property
    def widest(self) -> float:
        """The largest SD in time, in seconds, of any wavelet's envelope."""
        return float(np.max(self.cycles / (2 * np.pi * self.frequencies)))


def wavelet_bank(band: tuple[float, float], duration: float, cycles: float | None) -> WaveletBank:
    """Wavelets about 1 Hz apart. By default they have three cycles, or fewer in a short epoch."""
    count = int(np.clip(round(band[1] - band[0]) + 1, 2, _MOST_FREQUENCIES))
    frequencies = np.linspace(*band, count)
    fitting = np.minimum(_DEFAULT_CYCLES, 2 * np.pi * frequencies * duration / 12)
    return WaveletBank(frequencies, fitting if cycles is None else np.full(count, cycles))


def confined_bank(band: tuple[float, float], duration: float, cycles: float | None) -> WaveletBank:
    """Wavelets of one length that keep to the band, as far as an epoch's timing allows.

    Three cycles at 8 Hz respond to a theta rhythm nearly as well as to alpha, so they cannot say in
    which band something happened.
    """
    usual = wavelet_bank(band, duration, cycles)
    if cycles:
        return usual
    seconds = max(usual.widest, min(_LONGEST, duration / 12, _MOST_CYCLES / (2 * np.pi * band[0])))
    width = band[1] - band[0]
    count = int(np.clip(round(4 * width * seconds), 2, _MOST_FREQUENCIES))
    frequencies = band[0] + width * (np.arange(count) + 0.5) / count
    return WaveletBank(frequencies, 2 * np.pi * frequencies * seconds, band)


def morlet_coefficients(
    trials: np.ndarray, sfreq: float, frequency: float, cycles: float, samples: np.ndarray
) -> np.ndarray:
    """Trial × channel × time signals to complex time × channel × trial, at the given samples.

    The convolution is one matrix product, which beats the FFT at epoch lengths and leaves the
    result in the layout that products across trials need.
    """
    n_trials, n_channels, n_times = trials.shape
    wavelet = morlet(sfreq, [frequency], n_cycles=cycles, zero_mean=True)[0]
    taps = samples[:, None] - np.arange(n_times) + len(wavelet) // 2
    inside = (taps >= 0) & (taps < len(wavelet))
    kernel = np.where(inside, wavelet[taps.clip(0, len(wavelet) - 1)], 0).astype(np.complex64)
    signals = np.ascontiguousarray(trials.transpose(1, 0, 2), np.float32).reshape(-1, n_times)
    result = np.empty((len(samples), n_channels * n_trials), np.complex64)
    result.real = np.ascontiguousarray(kernel.real) @ signals.T
    result.imag = np.ascontiguousarray(kernel.imag) @ signals.T
    return result.reshape(len(samples), n_channels, n_trials)
