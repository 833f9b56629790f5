"""The one regression that takes drifts, confounds and bad volumes out of fMRI series."""

import numpy as np


def nuisance_regressors(confounds: np.ndarray, high_pass: float, tr: float | None) -> np.ndarray:
    """Volume × term: the confounds, the cosines below `high_pass`, and last a linear trend."""
    n_volumes = len(confounds)
    # nilearn's own cosine filter switches itself off when one confound drifts like a cosine.
    phases = np.pi * (np.arange(n_volumes) + 0.5) / n_volumes
    cosines = np.cos(np.outer(phases, np.arange(1, int(2 * n_volumes * high_pass * (tr or 0)) + 1)))
    return np.column_stack([confounds, cosines, np.linspace(-1, 1, n_volumes)])


def residuals(series: np.ndarray, regressors: np.ndarray, good: np.ndarray) -> np.ndarray:
    """Site × volume series without `nuisance_regressors`, and zero in volumes that are not good."""
    from nilearn.signal import clean  # Slow to import, and prepared arrays do not need it.

    # A regressor per bad volume keeps it out of the fit, and every other volume in its place.
    spikes = np.equal.outer(np.arange(len(good)), np.flatnonzero(~good))
    beside_trend = np.column_stack([regressors[:, :-1], spikes])
    left = clean(
        series.T,
        confounds=beside_trend if beside_trend.size else None,
        detrend=True,
        standardize=None,
        standardize_confounds=False,
        filter=False,
    )
    return (left - left[good].mean(axis=0)).T * good
