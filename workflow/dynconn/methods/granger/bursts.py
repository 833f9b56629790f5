"""The moments when all regions are large at once.

Head motion makes them, and so do the jumps where volumes were cut out of filtered series. A few
volumes then decide every pair's statistic, although the regions are unrelated.
"""

import numpy as np
from scipy.special import ndtri

_CLEAR = ndtri(0.99)


def burst_factor(run: np.ndarray) -> float:
    """The factor on a correlation's variance, of region × volume series; 1 unless it is clear.

    It is the median pair's mean of a²b², over the value that Gaussian series have.
    """
    series = run[:, ~np.isnan(run).any(axis=0)]
    series = series - series.mean(axis=1, keepdims=True)
    series, n_volumes = series / series.std(axis=1, keepdims=True).clip(1e-12), series.shape[1]
    shared = (series @ series.T / n_volumes) ** 2
    ratios = series**2 @ series.T**2 / n_volumes / (1 + 2 * shared)
    factor = float(np.median(ratios[np.triu_indices(len(series), 1)]))
    # One pair's ratio has a variance of 4 / volumes, and correlated regions repeat each other.
    chance = 2 * np.sqrt(min(1, 2 * shared.mean()) / n_volumes)
    return factor if factor > 1 + _CLEAR * chance else 1.0
