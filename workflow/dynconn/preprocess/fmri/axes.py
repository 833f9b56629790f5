"""Notices fMRI whose sites and volumes have changed places."""

import numpy as np

_FEWEST, _MOST_SITES = 20, 2000


def seems_transposed(series: np.ndarray) -> bool:
    """Whether site × volume series are smooth from site to site, but hardly so in time.

    This is no proof: neighbouring voxels of whitened data look the same.
    """
    series = series[:_MOST_SITES]
    known = np.isfinite(series)
    series = series[:, known.sum(axis=0) > known.any(axis=1).sum() / 2]
    series = series[np.isfinite(series).all(axis=1) & (series != series[:, :1]).any(axis=1)]
    if min(series.shape) < _FEWEST:
        return False
    # A median polish and signs, so that neither baselines nor a row of labels decide.
    for axis in (1, 0, 1, 0):
        series = series - np.median(series, axis=axis, keepdims=True)
    signs = np.sign(series)
    in_time, across_sites = _autocorrelation(signs.T), _autocorrelation(signs)
    return in_time < 0.4 and across_sites > max(in_time, 0) + 0.25


def _autocorrelation(signs: np.ndarray) -> float:
    """From row to row, of the Gaussian values that have these signs."""
    return float(np.sin(np.pi / 2 * np.mean(signs[1:] * signs[:-1])))
