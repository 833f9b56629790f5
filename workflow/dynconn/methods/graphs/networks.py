"""Networks over time: … × channel × sample in, symmetric … × channel × channel out.

A flat channel has no edges, and no measure returns NaN for it.
"""

import numpy as np

Band = tuple[float, float]


def covariance(windows: np.ndarray) -> np.ndarray:
    """The sample covariance of the channels."""
    centred = windows - windows.mean(axis=-1, keepdims=True)
    return centred @ centred.mT / (windows.shape[-1] - 1)


def correlation(windows: np.ndarray) -> np.ndarray:
    """Pearson's correlation of the channels."""
    return normalise(covariance(windows))


def normalise(products: np.ndarray) -> np.ndarray:
    """cᵢⱼ / √(cᵢᵢ cⱼⱼ) of covariances or cross-spectra, with a unit diagonal."""
    power = np.diagonal(products, axis1=-2, axis2=-1).real
    # Rounding leaves a constant channel a variance that is tiny, not zero.
    alive = power > np.finfo(power.dtype).eps ** 1.5 * power.max(axis=-1, keepdims=True)
    scale = alive / np.sqrt(np.where(alive, power, 1))
    return with_diagonal(products * scale[..., :, None] * scale[..., None, :], 1)


def band_bins(n_samples: int, sfreq: float, band: Band) -> np.ndarray:
    """The indices of a window's positive frequencies that lie in the band."""
    frequencies = np.fft.rfftfreq(n_samples, 1 / sfreq)
    return np.flatnonzero((frequencies >= band[0]) & (frequencies <= band[1]) & (frequencies > 0))


def tapered_spectra(windows: np.ndarray) -> np.ndarray:
    """The Fourier coefficients of Hann-tapered windows, less their means."""
    centred = windows - windows.mean(axis=-1, keepdims=True)
    return np.fft.rfft(centred * np.hanning(windows.shape[-1]))


def squared_separations(windows: np.ndarray) -> np.ndarray:
    """meanₜ (xᵢ − xⱼ)² of channels less their means. As a mean, it ignores the sampling rate."""
    products = covariance(windows) * (1 - 1 / windows.shape[-1])
    power = np.diagonal(products, axis1=-2, axis2=-1)
    return np.maximum(power[..., :, None] + power[..., None, :] - 2 * products, 0)


def heat_kernel(windows: np.ndarray, sigma: float | np.ndarray | None = None) -> np.ndarray:
    """Weights exp(−‖xᵢ − xⱼ‖² / 2σ²), the norm being the root mean square over the window.

    `sigma` is in the signals' unit, one for all windows or one for each. Without it, each window
    uses its own median separation, which makes the weights independent of the signals' scale.
    """
    separations = squared_separations(windows)
    if sigma is None:
        first, second = np.triu_indices(windows.shape[-2], k=1)
        width = np.median(separations[..., first, second], axis=-1)
    else:
        width = np.square(sigma)
    return np.exp(-separations / (2 * np.where(width > 0, width, 1)[..., None, None]))


def edge_weights(networks: np.ndarray) -> np.ndarray:
    """Absolute weights without self-loops: a negative correlation is a tie of that strength."""
    return with_diagonal(np.abs(networks).astype(float, copy=False), 0)


def laplacian(networks: np.ndarray) -> np.ndarray:
    """L = D − W of the `edge_weights`, positive semi-definite whatever their signs were."""
    weights = edge_weights(networks)
    return with_diagonal(-weights, weights.sum(axis=-1))


def analytic_signal(windows: np.ndarray, sfreq: float, band: Band) -> np.ndarray:
    """The band's part of each window, plus j times its Hilbert transform."""
    n_samples = windows.shape[-1]
    inside = np.zeros(n_samples // 2 + 1)
    inside[band_bins(n_samples, sfreq, band)] = 2
    # Taking off the first sample leaves a flat channel exactly zero.
    return np.fft.ifft(np.fft.rfft(windows - windows[..., :1]) * inside, n_samples)


def with_diagonal(matrices: np.ndarray, values: float | np.ndarray) -> np.ndarray:
    nodes = np.arange(matrices.shape[-1])
    matrices[..., nodes, nodes] = values
    return matrices
