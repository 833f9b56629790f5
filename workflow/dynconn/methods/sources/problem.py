"""The penalised least-squares problem that every sparse solver poses."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from dynconn.methods.sources.penalties import Penalty


@dataclass(frozen=True)
class Sources:
    """The sources that are not zero."""

    active: np.ndarray
    values: np.ndarray
    """Active source × orientation × time."""


def project(gain: np.ndarray, values: np.ndarray) -> np.ndarray:
    """AX: what sources give at the sensors."""
    width = gain.shape[1] * gain.shape[2]
    return gain.reshape(len(gain), width) @ values.reshape(width, values.shape[2])


def back_project(gain: np.ndarray, signals: np.ndarray) -> np.ndarray:
    """AᵀY, as source × orientation × time."""
    # With the long axis last, BLAS is twice as fast.
    product = signals.T @ gain.reshape(len(gain), -1)
    return np.ascontiguousarray(product.T).reshape(*gain.shape[1:], signals.shape[1])


@dataclass(frozen=True)
class Problem:
    """Minimise ½‖A X diag(scales) − Y‖² + λ Ω(X)."""

    gain: np.ndarray
    """A: channel × source × orientation."""
    data: np.ndarray
    """Y: channel × time."""
    penalty: Penalty
    strength: float
    """λ."""
    scales: np.ndarray | float = 1.0

    def among(self, sources: np.ndarray) -> Self:
        gain = self.gain.take(sources, axis=1)
        return replace(self, gain=gain, penalty=self.penalty.among(sources))

    def residual(self, values: np.ndarray) -> np.ndarray:
        return self.data - project(self.gain, values) * self.scales

    def descent(self, residual: np.ndarray) -> np.ndarray:
        """Minus the gradient of the squared error."""
        return back_project(self.gain, residual * self.scales)

    def objective(self, values: np.ndarray, residual: np.ndarray) -> float:
        return float(np.vdot(residual, residual) / 2 + self.strength * self.penalty.value(values))

    def lower_bound(self, residual: np.ndarray, dual_norm: float) -> float:
        """The dual objective at the residual, scaled down until it is feasible."""
        dual = residual * self.strength / max(dual_norm, self.strength)
        return float(np.vdot(dual, self.data) - np.vdot(dual, dual) / 2)
