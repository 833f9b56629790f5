"""Equation 4.5 of Mahyari (2017) for orthonormal bases, as a problem in N unknowns.

Let yⱼ be signal j in the innovation basis, and Q the rotation from the common basis into it. Given
the common coefficients θ, the innovations are yⱼ − Qθ, soft-thresholded where there is noise.
"""

from dataclasses import dataclass
from math import ceil, floor

import numpy as np
from scipy.optimize import brentq

from dynconn.methods.proximal import soft_threshold
from dynconn.methods.sparse.bases import Basis, analyse, synthesise
from dynconn.methods.sparse.fixed_point import MOST_ITERATIONS, fixed_point


@dataclass(frozen=True)
class Rotation:
    """Q, from common coefficients to innovation coefficients."""

    common: Basis
    innovation: Basis

    def forward(self, values: np.ndarray) -> np.ndarray:
        if self.common == self.innovation:
            return values
        return analyse(synthesise(values, self.common), self.innovation)

    def back(self, values: np.ndarray) -> np.ndarray:
        return Rotation(self.innovation, self.common).forward(values)


def noiseless_common(
    coefficients: np.ndarray, rotation: Rotation, weight: float, tolerance: float
) -> tuple[np.ndarray, bool]:
    """argmin λ‖θ‖₁ + Σⱼ‖yⱼ − Qθ‖₁ by Douglas–Rachford splitting, and whether it converged.

    The proximal step of the sum is a median of the yⱼ and J + 1 shifted copies of its argument
    (Li and Osher 2009). With the yⱼ sorted once, it takes one comparison per value.
    """
    n_signals, n_samples = coefficients.shape
    ends = np.full((1, n_samples), np.inf)
    ranked = np.concatenate([-ends, np.sort(coefficients, axis=0), ends])
    start = (ranked[(n_signals + 1) // 2] + ranked[n_signals // 2 + 1]) / 2
    if rotation.common == rotation.innovation:
        return _weighted_median(ranked, start, weight), True
    # How far the solution may lie from the median: further where λ rivals the number of signals.
    pull = np.abs(coefficients).mean() * min(1, weight / n_signals) ** 2
    spread = np.abs(coefficients - start).mean() + pull
    step = spread / max(weight, np.sqrt(n_signals))
    knots = ranked[1:-1] + step * (2 * np.arange(1, n_signals + 1) - n_signals)[:, None]
    columns = np.arange(n_samples)

    def advance(point: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        below = (knots < point).sum(axis=0)
        median = np.minimum(point - step * (2 * below - n_signals), ranked[below + 1, columns])
        common = soft_threshold(rotation.back(2 * median - point), step * weight)
        return rotation.forward(common) - median, common

    return fixed_point(advance, start, tolerance * spread)


def _weighted_median(ranked: np.ndarray, median: np.ndarray, weight: float) -> np.ndarray:
    """The median of the values and of zero, counted λ times; of ties, the nearest the plain one."""
    n_signals = len(ranked) - 2
    ranks = np.array([n_signals - weight, n_signals + weight]) / 2
    lowest = np.clip(0, *ranked[np.clip([ceil(rank) for rank in ranks], 0, n_signals + 1)])
    highest = np.clip(0, *ranked[np.clip([floor(rank) + 1 for rank in ranks], 0, n_signals + 1)])
    return np.clip(median, lowest, highest)


def noisy_common(
    coefficients: np.ndarray, rotation: Rotation, weight: float, noise: float, tolerance: float
) -> tuple[np.ndarray, bool]:
    """The common coefficients when the residual may have a root mean square of `noise`.

    For a threshold τ on the innovations, θ minimises λτ‖θ‖₁ + Σⱼ huber_τ(yⱼ − Qθ), by FISTA with
    restarts. The residual rises with τ, so a root finder gives the τ that meets the bound.
    """
    if _rms(coefficients) <= noise:
        return np.zeros(coefficients.shape[1]), True
    common, converged = noiseless_common(coefficients, rotation, weight, 1e-2)

    def excess(threshold: float) -> float:
        nonlocal common, converged
        ahead, momentum, converged = common, 0, False
        for _ in range(MOST_ITERATIONS):
            residual = np.clip(coefficients - rotation.forward(ahead), -threshold, threshold)
            pulled = ahead + rotation.back(residual.mean(axis=0))
            new = soft_threshold(pulled, weight * threshold / len(coefficients))
            converged = _rms(new - ahead) <= 0.1 * tolerance * noise
            momentum = 0 if (new - ahead) @ (new - common) < 0 else momentum + 1
            ahead, common = new + momentum / (momentum + 3) * (new - common), new
            if converged:
                break
        return _rms(residual) - noise

    upper = noise
    while excess(upper) < 0:
        upper *= 2
    excess(brentq(excess, 0.49 * upper, 1.01 * upper, xtol=tolerance * noise))
    return common, converged


def denoised(coefficients: np.ndarray, noise: float) -> np.ndarray:
    """The coefficients of least ℓ1 norm within a root mean square of `noise` (equation 4.11)."""
    if noise == 0:
        return coefficients
    squares = np.sort(np.square(coefficients), axis=None)
    # Were the k smallest values set to zero, the others would share what is left of the bound.
    left = squares.size * noise**2 - (np.cumsum(squares) - squares)
    threshold = np.sqrt(np.max(left / np.arange(squares.size, 0, -1)))
    return soft_threshold(coefficients, threshold)


def _rms(values: np.ndarray) -> float:
    return float(np.linalg.norm(values) / np.sqrt(values.size))
