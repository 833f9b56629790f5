"""The reduced-interference (RID) Rihaczek distribution (Mahyari 2017, equations 2.1 and 2.2)."""

import numpy as np
from scipy import fft


def band_bins(n_times: int, sfreq: float, band: tuple[float, float]) -> np.ndarray:
    """The DFT bins inside a band, or the nearest one if none is."""
    frequencies = fft.rfftfreq(n_times, 1 / sfreq)
    inside = np.flatnonzero((frequencies >= band[0]) & (frequencies <= band[1]))
    return inside if inside.size else np.abs(frequencies - np.mean(band)).argmin()[None]


def rid_rihaczek(
    signals: np.ndarray, bins: np.ndarray, sigma: float, samples: np.ndarray
) -> np.ndarray:
    """The distribution of the analytic form of … × time signals, as bin × sample × ….

    With N samples, circular lags τ, and θ = 2πp/N, both taken between −N/2 and N/2 steps:

        A(θ, τ) = Σₙ s(n) s*(n − τ) exp(−jθn)
        C(n, k) = 1/N Σ_θ Σ_τ exp(−(θτ)²/σ) A(θ, τ) exp(jθn − j2πkτ/N)

    The one-sided lag carries the Rihaczek kernel exp(jθτ/2). With σ = ∞, C is s(n) S*(k)
    exp(−j2πkn/N). The sum over τ is done on the spectrum, where it reaches only the wanted bins.
    """
    n_times = signals.shape[-1]
    spectrum = fft.rfft(signals.reshape(-1, n_times), axis=-1).T
    spectrum[1 : (n_times + 1) // 2] *= 2
    spectrum = np.ascontiguousarray(spectrum, np.result_type(signals, np.complex64))
    conjugate, n_bins = spectrum.conj(), len(spectrum)
    shifts, lags = np.arange(1 - n_bins, n_bins), fft.fftfreq(n_times, 1 / n_times)
    kernel = np.exp(-(np.outer(2 * np.pi * shifts / n_times, lags) ** 2) / sigma)
    smoothing = fft.fft(kernel, axis=1).real.astype(spectrum.real.dtype)

    by_shift = np.empty((len(bins), len(shifts), spectrum.shape[1]), spectrum.dtype)
    for index, shift in enumerate(range(1 - n_bins, n_bins)):
        start, stop = max(0, -shift), min(n_bins, n_bins - shift)
        products = spectrum[start + shift : stop + shift] * conjugate[start:stop]
        weights = smoothing[index, (bins[:, None] - np.arange(start, stop)) % n_times]
        by_shift[:, index] = (weights @ products.view(weights.dtype)).view(spectrum.dtype)
    to_time = np.exp(2j * np.pi * np.outer(samples, shifts) / n_times) / n_times**2
    distribution = to_time.astype(spectrum.dtype) @ by_shift
    return distribution.reshape(len(bins), len(samples), *signals.shape[:-1])
