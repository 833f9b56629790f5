"""The cleaning's regressors as terms of a lagged regression.

With them and their lags projected out, a test does not depend on what the cleaning subtracted.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import block_diag, orth
from scipy.signal import fftconvolve

from dynconn.methods.granger.lagged import Lagged, predictable

# A slow cosine's lags lie almost in the span of the cosines, and need no terms of their own.
_SMALLEST_NEW_DIRECTION = 0.01


@dataclass(frozen=True)
class Nuisance:
    basis: np.ndarray
    """Row × term, orthonormal. It spans each run's mean."""
    mixing: np.ndarray
    """For each distance in volumes, from 0, the sum of the projection's entries at it."""

    @property
    def n_terms(self) -> int:
        return self.basis.shape[1]

    def removed_from(self, data: Lagged) -> Lagged:
        past, present = (
            part - np.tensordot(self.basis, np.tensordot(self.basis.T, part, 1), 1)
            for part in (data.past, data.present)
        )
        return Lagged(past, present)


def lagged_nuisance(
    runs: Sequence[np.ndarray], regressors: Sequence[np.ndarray], n_lags: int
) -> Nuisance:
    """For the rows of `lagged(runs, n_lags)`, from each run's volume × term regressors."""
    bases, mixing = [], np.zeros(max(run.shape[1] for run in runs))
    for run, terms in zip(runs, regressors, strict=True):
        if not len(times := predictable(run, n_lags)):
            continue
        bases.append(_basis(terms, ~np.isnan(run).any(axis=0), times, n_lags))
        in_time = np.zeros((run.shape[1], bases[-1].shape[1]))
        in_time[times] = bases[-1]
        sums = fftconvolve(in_time, in_time[::-1], axes=0).sum(axis=1)
        mixing[: len(in_time)] += sums[len(in_time) - 1 :]
    return Nuisance(block_diag(*bases), mixing)


def _basis(terms: np.ndarray, known: np.ndarray, times: np.ndarray, n_lags: int) -> np.ndarray:
    """Orthonormal columns for one run's mean and terms, at `times` and at their lags."""
    columns = np.column_stack([np.ones(known.sum()), terms[known]])
    # Made orthonormal first, so that the threshold does not depend on the confounds' units.
    spanning = orth(columns / np.linalg.norm(columns, axis=0).clip(1e-300))
    rows = (np.cumsum(known) - 1)[times[:, None] - np.arange(n_lags + 1)]
    vectors, sizes, _ = np.linalg.svd(spanning[rows].reshape(len(times), -1), full_matrices=False)
    return vectors[:, sizes > _SMALLEST_NEW_DIRECTION]
