"""Equation 4.5 of Mahyari (2017) for any two dictionaries, without the stacked matrix Φ.

Douglas–Rachford splitting alternates a soft threshold with the projection onto the bound. ΦΦᵀ acts
on the signals' mean through one N × N matrix, and on their deviations from it through another.
"""

import numpy as np
from scipy.optimize import brentq

from dynconn.methods.proximal import soft_threshold
from dynconn.methods.sparse.fixed_point import fixed_point


def dictionary_coefficients(
    signals: np.ndarray,
    common: np.ndarray,
    innovation: np.ndarray,
    weight: float,
    noise: float,
    tolerance: float,
) -> tuple[np.ndarray, np.ndarray, bool]:
    """The common and the innovation coefficients, and whether they converged."""
    # The common unknowns are scaled by √J, which gives all columns of Φ a like length.
    root = np.sqrt(len(signals))
    bound = _Bound(signals, common, innovation, noise, tolerance)
    n_own = len(signals) * len(innovation)

    def parts(point: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return point[: len(common)], point[len(common) :].reshape(len(signals), -1)

    start = np.zeros(len(common) + n_own)
    step = 0.3 * np.abs(bound.correction(*parts(start))[1]).mean()
    thresholds = step * np.repeat([weight / root, 1], [len(common), n_own])

    def advance(point: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        sparse = soft_threshold(point, thresholds)
        correction = np.concatenate(bound.correction(*parts(2 * sparse - point)), axis=None)
        return sparse - point + correction, sparse

    solution, converged = fixed_point(advance, start, tolerance * step)
    shared, own = parts(solution)
    return shared / root, own, converged


class _Bound:
    """The set of coefficients whose residual has a root mean square of at most `noise`."""

    def __init__(
        self,
        signals: np.ndarray,
        common: np.ndarray,
        innovation: np.ndarray,
        noise: float,
        tolerance: float,
    ) -> None:
        self.signals, self.common, self.innovation = signals, common, innovation
        self.root = np.sqrt(len(signals))
        gram = innovation.T @ innovation
        values, self.axes = np.linalg.eigh(np.array([gram + common.T @ common, gram]))
        self.values = np.where(values > 1e-12 * values.max(), values, 0)
        self.allowed = signals.size * noise**2
        unreachable = self._split(signals)[2][self.values == 0].sum()
        if unreachable > self.allowed + tolerance**2 * np.square(signals).sum():
            raise ValueError(
                "The dictionaries cannot represent these signals within the noise. Give a `noise` "
                f"above {np.sqrt(unreachable / signals.size):.3g}, or more atoms."
            )

    def correction(self, shared: np.ndarray, own: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """What to add to reach the nearest point of the set: Φᵀ(ΦΦᵀ + νI)⁻¹(X − ΦΘ)."""
        residual = self.signals - shared @ self.common / self.root - own @ self.innovation
        mean, deviations, energy = self._split(residual)
        inverse = np.divide(
            1, self.values + self._damping(energy), np.zeros_like(energy), where=self.values > 0
        )
        mean = (mean * inverse[0]) @ self.axes[0].T
        deviations = (deviations * inverse[1]) @ self.axes[1].T
        return self.root * mean @ self.common.T, (mean + deviations) @ self.innovation.T

    def _split(self, residual: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The mean and the deviations on their eigenvectors, and the energy along each."""
        centre = residual.mean(axis=0)
        mean, deviations = centre @ self.axes[0], (residual - centre) @ self.axes[1]
        return mean, deviations, np.array([len(residual) * mean**2, (deviations**2).sum(axis=0)])

    def _damping(self, energy: np.ndarray) -> float:
        """ν, at which the projected residual just meets the bound."""

        def excess(log_damping: float) -> float:
            kept = 1 / (1 + self.values * np.exp(-log_damping))
            return float((energy * kept**2).sum() - self.allowed)

        if self.allowed == 0 or excess(-80) >= 0:
            return 0
        return np.inf if excess(80) <= 0 else float(np.exp(brentq(excess, -80, 80)))
