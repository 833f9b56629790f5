"""Band power of sources, through the channels' covariance and a linear inverse."""

import numpy as np

from dynconn.methods.wavelets import morlet_coefficients, wavelet_bank

_WIDEST = 0.1
_MOST_TIMES = 64


def wavelet_spread(duration: float) -> float:
    """The SD in seconds of every wavelet's envelope, so that all bands share their times."""
    return min(_WIDEST, duration / 12)


def power_samples(times: np.ndarray) -> np.ndarray:
    """Evenly spaced samples that lie two SDs or more from the epoch's ends."""
    margin = 2 * wavelet_spread(times[-1] - times[0])
    inside = np.flatnonzero((times >= times[0] + margin) & (times <= times[-1] - margin))
    return inside[:: max(1, -(-len(inside) // _MOST_TIMES))]


def band_covariances(
    trials: np.ndarray, sfreq: float, band: tuple[float, float], samples: np.ndarray
) -> np.ndarray:
    """Time × channel × channel: the band's part of the covariance, averaged over trials."""
    duration = (trials.shape[2] - 1) / sfreq
    frequencies = wavelet_bank(band, duration, None).frequencies
    total = np.zeros((len(samples), trials.shape[1], trials.shape[1]))
    for frequency in frequencies:
        cycles = 2 * np.pi * frequency * wavelet_spread(duration)
        parts = morlet_coefficients(trials, sfreq, frequency, cycles, samples).view(np.float32)
        total += parts @ parts.swapaxes(1, 2)
    # A squared coefficient over the sampling rate is a one-sided spectral density.
    return total * (band[1] - band[0]) / (len(frequencies) * len(trials) * sfreq)


def source_power(kernel: np.ndarray, covariance: np.ndarray) -> np.ndarray:
    """Per source, summed over orientations."""
    return np.einsum("soc,soc->s", np.tensordot(kernel, covariance, 1), kernel)


def region_forms(kernel: np.ndarray, regions: np.ndarray, n_regions: int) -> np.ndarray:
    """Region × channel × channel: the inner product with a covariance is a region's power."""
    parts = (kernel[regions == region].reshape(-1, kernel.shape[2]) for region in range(n_regions))
    return np.array([part.T @ part for part in parts])
