"""Whether a lagged F-test can be trusted: it needs series that their own past makes white."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np
from scipy.fft import dct
from scipy.special import fdtrc

from dynconn.methods.granger.bursts import burst_factor
from dynconn.methods.granger.edge_tests import EdgeTests
from dynconn.methods.granger.lagged import lagged, predictable
from dynconn.methods.granger.model import fit_own_past
from dynconn.methods.granger.nuisance import lagged_nuisance
from dynconn.methods.granger.spectrum import run_spectra

# Below the first, the tests' own correction for the cleaning covers it. Up to the second, dividing
# F by the inflation restores its level.
_LEAST_INFLATION, _MOST_INFLATION = 1.1, 1.4
# Slow series that were not filtered stay above this share of their mean power.
_STOP_BAND_POWER, _STOP_BAND_SHARE = 2e-3, 0.05
_N_BANDS, _LEVEL = 16, 0.01


class Validity(NamedTuple):
    lagged_tests: Literal["valid", "calibrated", "filtered", "not_white", "bursts"]
    inflation: float

    @property
    def holds(self) -> bool:
        return self.lagged_tests in ("valid", "calibrated")

    def applied_to(self, tests: EdgeTests) -> EdgeTests:
        """The statistics stay as they are; the p-values are calibrated, or NaN."""
        if self.lagged_tests == "valid":
            return tests
        divisor = self.inflation if self.holds else np.nan
        return replace(
            tests, p_value=fdtrc(len(tests.coefficients), tests.freedom, tests.f / divisor)
        )


def judge(
    runs: Sequence[np.ndarray], regressors: Sequence[np.ndarray] | None, n_lags: int
) -> Validity:
    """Once a filter has emptied some frequencies, the past all but fixes the next volume."""
    colour, bursts = _inflations(runs, regressors, n_lags)
    inflation = colour * bursts
    for each in run_spectra(runs, regressors):
        if np.average(each.power < _STOP_BAND_POWER, weights=each.freedom) > _STOP_BAND_SHARE:
            return Validity("filtered", inflation)
    if inflation > _MOST_INFLATION:
        return Validity("not_white" if colour > bursts else "bursts", inflation)
    return Validity("calibrated" if inflation > _LEAST_INFLATION else "valid", inflation)


def _inflations(
    runs: Sequence[np.ndarray], regressors: Sequence[np.ndarray] | None, n_lags: int
) -> tuple[float, float]:
    """By how much F is too large, as the innovations are not white, and as they come in bursts."""
    parts, innovations = [], []
    for run, terms in zip(
        runs, regressors or [np.empty((r.shape[1], 0)) for r in runs], strict=True
    ):
        times = predictable(run, n_lags)
        nuisance = lagged_nuisance([run], [terms], n_lags) if len(times) else None
        if not nuisance or len(times) - nuisance.n_terms - n_lags < _N_BANDS:
            continue
        rows = nuisance.removed_from(lagged(run, n_lags))
        left = rows.present - fit_own_past(rows).predict(rows.past)
        innovations.append(left / left.std(axis=0).clip(1e-12))
        # Joining the rows across gaps leaves white series white.
        cosines = dct(innovations[-1], axis=0, norm="ortho")
        freedom = 1 - (dct(nuisance.basis, axis=0, norm="ortho") ** 2).sum(axis=1)
        free = freedom > 0.2
        power = (cosines[free] ** 2).mean(axis=1) / freedom[free]
        parts.append((power, np.flatnonzero(free) * _N_BANDS // len(free)))
    if not parts or sum(len(power) for power, _ in parts) <= _N_BANDS:
        return 1.0, 1.0
    power, bands = (np.concatenate(part) for part in zip(*parts, strict=True))
    return _bartlett(power, bands), burst_factor(np.vstack(innovations).T)


def _bartlett(power: np.ndarray, bands: np.ndarray) -> float:
    """The mean square of a spectrum over its squared mean; 1 if it is white.

    An analysis of variance between bands of frequency tells it from the spectrum's own noise.
    """
    bands, power = np.unique(bands, return_inverse=True)[1], power / power.mean()
    means, n_bands = (np.bincount(bands, power) / np.bincount(bands))[bands], bands.max() + 1
    between = ((means - 1) ** 2).sum() / (n_bands - 1)
    within = ((power - means) ** 2).sum() / (len(power) - n_bands)
    if fdtrc(n_bands - 1, len(power) - n_bands, between / within) > _LEVEL:
        return 1.0
    return float(1 + (between - within) * (n_bands - 1) / len(power))
