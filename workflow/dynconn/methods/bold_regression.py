"""The one regression that takes drifts, confounds and bad volumes out of fMRI series."""

import numpy as np
from scipy.linalg import orth


def nuisance_regressors(confounds: np.ndarray, high_pass: float, tr: float | None) -> np.ndarray:
    """Volume × term: the confounds, the cosines below `high_pass`, and last a linear trend."""
    n_volumes = len(confounds)
    # nilearn's own cosine filter switches itself off when one confound drifts like a cosine.
    phases = np.pi * (np.arange(n_volumes) + 0.5) / n_volumes
    cosines = np.cos(np.outer(phases, np.arange(1, int(2 * n_volumes * high_pass * (tr or 0)) + 1)))
    return np.column_stack([confounds, cosines, np.linspace(-1, 1, n_volumes)])


def residuals(series: np.ndarray, regressors: np.ndarray, good: np.ndarray) -> np.ndarray:
    """Site × volume series without `nuisance_regressors`, and zero in volumes that are not good."""
    terms = np.column_stack([np.ones(good.sum()), regressors[good]])
    basis = orth(terms / np.linalg.norm(terms, axis=0).clip(1e-300), rcond=1e-10)
    left = np.zeros(series.shape)
    left[:, good] = series[:, good] - (series[:, good] @ basis) @ basis.T
    return left
