"""The artefact that the scanner's gradients leave in the EEG with every volume."""

import numpy as np

N_NEIGHBOURS = 24


def subtract_average_artefact(signal: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """One channel, less the mean of the nearest other volumes in each volume (Allen et al. 2000).

    `starts` are samples. Each template also moves by the fraction of a sample that fits best, to
    first order, for amplifiers that do not follow the scanner's clock.
    """
    stops = np.minimum(np.append(starts[1:], 2 * starts[-1] - starts[-2]), len(signal))
    samples = np.minimum(starts[:, None] + np.arange((stops - starts).max()), len(signal) - 1)
    volumes = signal[samples]
    present = np.isfinite(volumes)
    offset = volumes[present].mean() if present.any() else 0.0
    centred = np.where(present, volumes - offset, 0)
    templates = _neighbour_sums(centred) / np.maximum(_neighbour_sums(present.astype(float)), 1)
    slopes = np.gradient(templates, axis=1)
    steepness = np.maximum(np.sum(slopes**2, axis=1), np.finfo(float).tiny)
    shifts = np.clip(np.sum((centred - templates) * slopes, axis=1) / steepness, -1, 1)
    own = np.arange(samples.shape[1]) < (stops - starts)[:, None]
    cleaned = signal.copy()
    cleaned[samples[own]] -= (templates + shifts[:, None] * slopes)[own]
    return cleaned


def locked_share(volumes: np.ndarray) -> float:
    """The share of the variance of volume × channel × sample data that repeats in every volume.

    It is the median over channels, and about 0 for signals that know nothing of the scanner.
    """
    centred = np.nan_to_num(volumes - volumes.mean(axis=-1, keepdims=True), posinf=0, neginf=0)
    total = np.mean(centred**2, axis=(0, 2))
    if not total.any():
        return 0.0
    shares = np.mean(centred.mean(axis=0) ** 2, axis=1)[total > 0] / total[total > 0]
    return max(0.0, float(np.median(shares) * len(volumes) - 1) / (len(volumes) - 1))


def _neighbour_sums(rows: np.ndarray) -> np.ndarray:
    width = min(N_NEIGHBOURS + 1, len(rows))
    first = np.clip(np.arange(len(rows)) - width // 2, 0, len(rows) - width)
    running = np.cumsum(np.pad(rows, ((1, 0), (0, 0))), axis=0)
    return running[first + width] - running[first] - rows
