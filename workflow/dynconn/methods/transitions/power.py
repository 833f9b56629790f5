"""Each channel's power in five bands, and a way to weigh its changes."""

import numpy as np
from scipy import linalg

from dynconn.methods.graphs.networks import Band, band_bins, tapered_spectra

BANDS = ((1.0, 3.99), (4.0, 7.99), (8.0, 12.99), (13.0, 19.99), (20.0, 29.99))


def passed_bins(
    bands: tuple[Band, ...], n_samples: int, sfreq: float, passband: Band
) -> list[np.ndarray]:
    """The frequency bins of each band that the filter left; all that it left, if there is none."""
    cut = [(max(low, passband[0]), min(high, passband[1])) for low, high in bands]
    found = [bins for band in cut if len(bins := band_bins(n_samples, sfreq, band))]
    return found or [band_bins(n_samples, sfreq, passband)]


def log_power(windows: np.ndarray, bands: list[np.ndarray]) -> np.ndarray:
    """… × feature values of … × channel × sample windows."""
    spectra = tapered_spectra(windows)[..., : bands[-1][-1] + 1]
    squares = spectra.real**2 + spectra.imag**2
    powers = np.concatenate([squares[..., bins].sum(axis=-1) for bins in bands], axis=-1)
    return np.log(np.maximum(powers, 1e-30))


class Whitener:
    """Discounts the patterns in which features wax and wane anyway, such as all of alpha at once.

    Each feature is divided by its `spread`. Then a pattern of variance v among the `steps` between
    nearby windows is scaled by 1 / √(1 + v / `allowance`).
    """

    def __init__(self, steps: np.ndarray, spread: np.ndarray, allowance: float) -> None:
        self._spread = np.where(spread > 1e-6, spread, np.inf)
        scaled = steps / self._spread / np.sqrt(2 * len(steps))
        if len(scaled) > scaled.shape[1]:
            variances, self._patterns = linalg.eigh(scaled.T @ scaled)
        else:
            variances, weights = linalg.eigh(scaled @ scaled.T)
            self._patterns = scaled.T @ weights / np.sqrt(np.maximum(variances, 1e-9))
        self._cuts = 1 - (1 + np.maximum(variances, 0) / allowance) ** -0.5

    def __call__(self, features: np.ndarray) -> np.ndarray:
        scaled = features / self._spread
        return scaled - (scaled @ self._patterns * self._cuts) @ self._patterns.T
