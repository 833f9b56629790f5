"""A run as nearly independent rows: its cosine coefficients, at the frequencies that hold signal.

Volumes follow from their neighbours, and after a filter most of them are redundant. Cosine
coefficients are almost uncorrelated, and a filter only empties some of them. All regions are scaled
by one spectrum, which leaves their instantaneous relations as they are.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.fft import dct
from scipy.linalg import orth
from scipy.ndimage import uniform_filter1d

from dynconn.methods.granger.bursts import burst_factor

_ROUNDS, _VALUES_PER_ESTIMATE = 8, 60
# Shares of the mean power: a filter's stop band lies below the first, rounding below the second.
_EMPTY, _FLOOR = 0.02, 1e-6


@dataclass(frozen=True)
class Spectrum:
    coefficients: np.ndarray
    """Frequency × region, with the gaps bridged and the regressors removed."""
    power: np.ndarray
    """The regions' smoothed mean at each frequency, as a share of its mean."""
    freedom: np.ndarray
    """The share of each coefficient that the regressors and the gaps have left free."""
    bursts: float
    """The factor on a correlation's variance from the moments when all regions are large."""

    def rows(self) -> tuple[np.ndarray, np.ndarray]:
        """Weighted frequency × region coefficients, and each row's expected variance.

        Frequencies above the mean power count alike. Weaker ones are mostly noise or a stop band,
        and count less.
        """
        kept = (self.power > _EMPTY) & (self.freedom > 0.05)
        power = self.power[kept]
        variances = power.clip(max=1) ** 2
        scale = np.sqrt(variances / power / (self.coefficients**2).mean())
        return self.coefficients[kept] * scale[:, None], variances * self.freedom[kept]


def pooled_rows(spectra: Sequence[Spectrum]) -> tuple[np.ndarray, np.ndarray, float]:
    """All runs' rows with columns of unit norm, their variances, and their effective number."""
    parts = zip(*(each.rows() for each in spectra), strict=True)
    rows, variances = (np.concatenate(part) for part in parts)
    n_independent = float(variances.sum() ** 2 / (variances**2).sum())
    return rows / np.linalg.norm(rows, axis=0), variances, n_independent


def run_spectra(
    runs: Sequence[np.ndarray], regressors: Sequence[np.ndarray] | None
) -> list[Spectrum]:
    return [run_spectrum(run, regressors[n] if regressors else None) for n, run in enumerate(runs)]


def run_spectrum(run: np.ndarray, regressors: np.ndarray | None = None) -> Spectrum:
    """Of region × volume series with NaN in the gaps, cleaned of volume × term `regressors`.

    A gap or a confound puts the same few shapes into a stop band of every region, and would pass
    for signal there. So they are fitted by generalised least squares, in turn with the spectrum.
    """
    n_regions, n_volumes = run.shape
    gaps = np.equal.outer(np.arange(n_volumes), np.flatnonzero(np.isnan(run).any(axis=0)))
    columns = np.column_stack(
        [np.ones(n_volumes), gaps, *([] if regressors is None else regressors.T)]
    )
    terms = dct(orth(columns / np.linalg.norm(columns, axis=0).clip(1e-300)), axis=0, norm="ortho")
    given = dct(np.nan_to_num(run.T), axis=0, norm="ortho")
    width, power = 2 * (_VALUES_PER_ESTIMATE // n_regions // 2) + 3, np.ones(n_volumes)
    for _ in range(_ROUNDS):
        root = np.sqrt(power)[:, None]
        basis = np.linalg.qr(terms / root).Q
        left = given - root * (basis @ (basis.T @ (given / root)))
        freedom = (1 - (basis**2).sum(axis=1)).clip(0)
        # Where the terms leave nothing free, the estimate stays as it was.
        mean = (left**2).mean()
        energy = uniform_filter1d((left**2).mean(axis=1) / mean, width)
        power = ((energy + 1e-3 * power) / (uniform_filter1d(freedom, width) + 1e-3)).clip(_FLOOR)
    return Spectrum(left, power, freedom, burst_factor(run))
