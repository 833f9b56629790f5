"""Newton's method for the group lasso on a working set.

Neighbouring sources have nearly equal lead fields, which costs first-order methods thousands of
steps. Since ‖x‖ = min ½(‖x‖²/η + η), the problem is also one in a single η ≥ 0 per source
(Bach et al. 2012):

    f(η) = λ/2 · (Σₖ yₖᵀ(λI + sₖ² A diag(η) Aᵀ)⁻¹yₖ + Σ η).

That is smooth and convex, and takes a handful of steps.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, optimize

from dynconn.methods.sources.penalties import source_norms
from dynconn.methods.sources.problem import Problem, back_project

_MOST_STEPS = 30


@dataclass(frozen=True)
class _Point:
    sizes: np.ndarray
    """η."""
    value: float
    basis: np.ndarray
    inverse: np.ndarray
    """The eigenvalues of the inverse in f, as eigenvector × column (or × 1 if all are alike)."""
    dual: np.ndarray
    """The residual over λ."""


def newton(problem: Problem, start: np.ndarray, aim: float) -> np.ndarray:
    """Values with a duality gap under `aim`, and an objective no higher than that of `start`."""
    point = _evaluate(problem, source_norms(start))
    for step in range(_MOST_STEPS + 1):
        pull = problem.descent(point.dual)
        lengths, strength = source_norms(pull), problem.strength
        bound = problem.lower_bound(strength * point.dual, strength * lengths.max())
        if point.value - bound <= aim or step == _MOST_STEPS:
            break
        slope = (1 - lengths**2) / 2
        direction = _direction(point.sizes, slope, lengths, _hessian(problem, point, pull))
        for share in 0.4 ** np.arange(12):
            trial = _evaluate(problem, point.sizes + share * direction)
            # Close to the minimum, rounding hides the fall of f while the gap still shrinks.
            if trial.value <= point.value * (1 + 1e-14):
                break
        else:
            break
        point = trial
    return point.sizes[:, None, None] * pull


def _evaluate(problem: Problem, sizes: np.ndarray) -> _Point:
    sizes = np.maximum(sizes, 0)
    used = np.flatnonzero(sizes)
    weighted = problem.gain.take(used, axis=1) * np.sqrt(sizes[used])[:, None]
    weighted = weighted.reshape(len(weighted), -1)
    eigenvalues, basis = np.linalg.eigh(weighted @ weighted.T)
    inverse = 1 / (problem.strength + eigenvalues.clip(0)[:, None] * problem.scales**2)
    dual = basis @ (inverse * (basis.T @ problem.data))
    value = problem.strength / 2 * (np.vdot(problem.data, dual) + sizes.sum())
    return _Point(sizes, float(value), basis, inverse, dual)


def _hessian(problem: Problem, point: _Point, pull: np.ndarray) -> np.ndarray:
    """Of f/λ."""
    count, width, _ = pull.shape
    gain = back_project(problem.gain, point.basis)
    if point.inverse.shape[1] == 1:
        gain = gain.reshape(count * width, -1) * (np.sqrt(point.inverse.T) * problem.scales)
        flat = pull.reshape(count * width, -1)
        product = ((gain @ gain.T) * (flat @ flat.T)).reshape(count, width, -1).sum(axis=1)
        return product.reshape(count, count, width) @ np.ones(width)
    fields = (gain.swapaxes(1, 2) @ pull) * (np.sqrt(point.inverse) * problem.scales)
    return fields.reshape(count, -1) @ fields.reshape(count, -1).T


def _direction(
    sizes: np.ndarray, slope: np.ndarray, lengths: np.ndarray, hessian: np.ndarray
) -> np.ndarray:
    """The step to the minimum of the quadratic model over η ≥ 0."""
    # f is closer to a hyperbola than to a parabola. This makes the step exact for a lone source.
    stretch = np.sqrt((1 + lengths) / np.maximum(2 * lengths**2, 1e-12))
    hessian = hessian * stretch * stretch[:, None]
    hessian[np.diag_indices_from(hessian)] += 1e-9 * hessian.diagonal().max() + 1e-100
    factor = linalg.cholesky(hessian, check_finite=False)
    target = factor @ sizes - linalg.solve_triangular(factor, slope, trans="T", check_finite=False)
    return optimize.nnls(factor, target, maxiter=30 * len(sizes))[0] - sizes
