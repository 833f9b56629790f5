"""The multitaper power spectrum of the EEG around each fMRI volume."""

import numpy as np
from scipy.signal.windows import dpss


def segment_starts(centres: np.ndarray, length: int, n_times: int) -> np.ndarray:
    """The first sample of a segment around each centre; one at an end is moved inside."""
    return np.clip(np.round(centres - length / 2).astype(int), 0, n_times - length)


def multitaper_power(
    segments: np.ndarray, sfreq: float, frequencies: np.ndarray, bandwidth: float
) -> np.ndarray:
    """Channel × frequency × segment density, in units² per Hz, of segment × channel × sample data.

    Thomson (1982), with the tapers that keep 90% of their energy within the full `bandwidth`.
    The frequencies are free, so runs with different repetition times share one axis.
    """
    length = segments.shape[-1]
    half_width = bandwidth * length / sfreq / 2
    tapers, shares = dpss(
        length, half_width, max(1, int(2 * half_width)), sym=False, norm=2, return_ratios=True
    )
    kept = shares >= min(0.9, shares[0])
    angles = 2 * np.pi * np.outer(np.arange(length) / sfreq, frequencies)
    centred = (segments - segments.mean(axis=-1, keepdims=True)).reshape(-1, length)
    power = sum(
        share * (centred @ (taper[:, None] * wave)) ** 2
        for taper, share in zip(tapers[kept], shares[kept], strict=True)
        for wave in (np.cos(angles), np.sin(angles))
    )
    density = 2 / sfreq / shares[kept].sum() * power
    return np.ascontiguousarray(density.reshape(*segments.shape[:2], -1).transpose(1, 2, 0))
