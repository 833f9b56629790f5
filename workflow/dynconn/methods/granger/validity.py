"""Whether a lagged F-test can be trusted: it needs series that their own past makes white."""

from collections.abc import Sequence

import numpy as np
from scipy.special import fdtrc

from dynconn.methods.granger.lagged import lagged, predictable
from dynconn.methods.granger.model import fit_own_past
from dynconn.methods.granger.spectrum import Spectrum, run_spectrum

MOST_INFLATION = 1.4
"""Up to here, dividing F by the inflation restores its level."""
# No stable autoregression with a memory below 0.995 falls this far under its mean power.
_STOP_BAND_POWER, _STOP_BAND_SHARE = 2e-3, 0.05
_N_BANDS, _LEVEL = 16, 0.01


def has_stop_band(spectra: Sequence[Spectrum]) -> bool:
    """Whether a filter has emptied some frequencies, so that the past fixes the next volume."""
    return any(
        np.average(each.power < _STOP_BAND_POWER, weights=each.freedom) > _STOP_BAND_SHARE
        for each in spectra
    )


def inflation(
    runs: Sequence[np.ndarray], regressors: Sequence[np.ndarray] | None, n_lags: int
) -> float:
    """By how much F is too large, as the regions' innovations are not white; 1 if they are.

    Bartlett's factor is the mean square of their spectrum over its squared mean. An analysis of
    variance between bands of frequency tells it from the spectrum's own noise.
    """
    model, parts = fit_own_past(lagged(runs, n_lags)), []
    for number, run in enumerate(runs):
        if len(times := predictable(run, n_lags)) < _N_BANDS:
            continue
        rows, innovations = lagged(run, n_lags), np.full(run.shape, np.nan)
        left = rows.present - model.predict(rows.past)
        innovations[:, times] = (left / left.std(axis=0).clip(1e-12)).T
        spectrum = run_spectrum(innovations, regressors[number] if regressors else None)
        free = spectrum.freedom > 0.2
        power = (spectrum.coefficients[free] ** 2).mean(axis=1) / spectrum.freedom[free]
        parts.append((power, np.flatnonzero(free) * _N_BANDS // len(free)))
    if not parts or sum(len(power) for power, _ in parts) <= _N_BANDS:
        return 1.0
    power, bands = (np.concatenate(part) for part in zip(*parts, strict=True))
    bands, power = np.unique(bands, return_inverse=True)[1], power / power.mean()
    means, n_bands = (np.bincount(bands, power) / np.bincount(bands))[bands], bands.max() + 1
    between = ((means - 1) ** 2).sum() / (n_bands - 1)
    within = ((power - means) ** 2).sum() / (len(power) - n_bands)
    if fdtrc(n_bands - 1, len(power) - n_bands, between / within) > _LEVEL:
        return 1.0
    return float(1 + (between - within) * (n_bands - 1) / len(power))
