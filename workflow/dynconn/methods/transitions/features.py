"""Describes each window of a recording by vectors that stay put while its state does."""

from collections.abc import Collection

import numpy as np

from dynconn.methods.graphs.networks import Band, covariance, tapered_spectra
from dynconn.methods.graphs.positive import flatten, map_eigenvalues
from dynconn.methods.graphs.spectrum import descending_eigenpairs, numerical_rank, scaled_band
from dynconn.methods.transitions.power import BANDS, log_power, passed_bins

RHYTHMS = ((1.0, 3.99), (4.0, 7.99), (8.0, 12.99), (13.0, 30.0))
FEATURES = ("band_power", "invariant_space")
INVARIANT_BAND = (0.25, 0.5)
N_COMPONENTS = 4
# A window holds few independent samples of one rhythm, so its small eigenvalues are mostly chance.
_RIDGE = 0.3
_LONE_RISE = 2.0
_FEWEST_TO_DAMP = 8


class WindowFeatures:
    """The views of a window, each a vector.

    `log_covariance` gives a view per rhythm: log(WᵀCW + ridge) of the window's covariance C in
    that band, where W whitens the recording's leading components. `invariant_space` gives the
    projector on the covariance's low-variance eigenvectors. `band_power` gives one view of each
    channel's log power in each band together with those log-covariances.
    """

    def __init__(
        self,
        sample: np.ndarray,
        sfreq: float,
        kinds: Collection[str] = FEATURES,
        passband: Band = (0.0, np.inf),
        invariant_band: Band = INVARIANT_BAND,
    ) -> None:
        """`sample` is window × channel × sample, spread over the recording."""
        rank = numerical_rank(np.linalg.eigvalsh(_typical(covariance(sample))))
        self._usual = np.median(sample.std(axis=-1), axis=0)
        sample = self._damped(sample)
        self._eigenvectors = scaled_band(invariant_band, rank)
        # A lone eigenvector swings about so widely that stationary noise would seem to change.
        steady = self._eigenvectors.stop - self._eigenvectors.start > 1
        self._invariant = "invariant_space" in kinds and (steady or len(kinds) == 1)
        self._kinds, self._bands = kinds, passed_bins(BANDS, sample.shape[-1], sfreq, passband)
        self._rhythms: list[tuple[np.ndarray, np.ndarray]] = []
        spectra = tapered_spectra(sample)
        for bins in passed_bins(RHYTHMS, sample.shape[-1], sfreq, passband):
            if {"log_covariance", "band_power"} & set(kinds):
                values, vectors = descending_eigenpairs(_typical(_products(spectra[..., bins])))
                count = min(N_COMPONENTS, numerical_rank(values))
                self._rhythms.append((bins, (vectors[:, :count] / np.sqrt(values[:count])).T))

    def describe(self, windows: np.ndarray) -> dict[str, list[np.ndarray]]:
        """Window × feature values of each kind's views."""
        windows = self._damped(windows)
        matrices = [
            map_eigenvalues(
                _products(tapered_spectra(whitener @ windows)[..., bins]),
                lambda values: np.log(np.maximum(values, 0) + _RIDGE),
            )
            for bins, whitener in self._rhythms
        ]
        rhythms, kinds = [flatten(view).astype(np.float32) for view in matrices], {}
        if "band_power" in self._kinds:
            together = np.hstack([log_power(windows, self._bands), *rhythms], dtype=np.float32)
            kinds["band_power"] = [together]
        if "log_covariance" in self._kinds:
            kinds["log_covariance"] = rhythms
        if self._invariant:
            basis = descending_eigenpairs(covariance(windows))[1][..., self._eigenvectors].copy()
            kinds["invariant_space"] = [flatten(basis @ basis.mT).astype(np.float32)]
        return kinds

    def _damped(self, windows: np.ndarray) -> np.ndarray:
        """Scales back a channel that rises far more than any other, as a loose electrode does.

        A source in the brain reaches several electrodes, unless there are very few.
        """
        if len(self._usual) < _FEWEST_TO_DAMP:
            return windows
        rises = windows.std(axis=-1) / np.where(self._usual > 0, self._usual, np.inf)
        second = np.sort(rises)[:, -2, None]
        lone = rises > _LONE_RISE * second
        return windows * np.divide(second, rises, out=np.ones_like(rises), where=lone)[..., None]


def _products(spectra: np.ndarray) -> np.ndarray:
    return (spectra @ spectra.conj().mT).real


def _typical(matrices: np.ndarray) -> np.ndarray:
    """The mean shape at the median size, which no single artefact can sway."""
    sizes = np.trace(matrices, axis1=1, axis2=2)
    alive = sizes > 0
    return np.median(sizes[alive]) * (matrices[alive] / sizes[alive, None, None]).mean(axis=0)
