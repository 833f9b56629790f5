"""How large an effect is, with 95% intervals, and where each subject lies along it."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from dynconn.methods.design.model import Model

_LARGEST = 50.0  # Keeps sinh finite.


class Effect(NamedTuple):
    size: float
    low: float
    """With `high`, a 95% interval; NaN where there are too few subjects for one."""
    high: float

    @property
    def columns(self) -> dict[str, float]:
        return {"effect": self.size, "effect_low": self.low, "effect_high": self.high}


class Slopes(NamedTuple):
    change: np.ndarray
    """β, in the values' unit."""
    change_low: np.ndarray
    change_high: np.ndarray
    effect: np.ndarray
    """Cohen's d: β over the residuals' SD; for a score, per SD of the score."""


def slopes(model: Model, values: np.ndarray) -> Slopes:
    """For subject × feature values. The intervals are not corrected over the features."""
    if not model.testable:
        known = len(model) and model.own_share > 1e-9
        missing = np.full(values.shape[1], np.nan)
        return Slopes(model.weights @ values if known else missing, missing, missing, missing)
    beta, squares = model.weights @ values, (values - model.basis @ (model.basis.T @ values)) ** 2
    margin = stdtrit(model.error_freedom, 0.975) * np.sqrt(model.error_weights @ squares)
    spread = np.sqrt(squares.sum(axis=0) / model.freedom)
    effect = beta * model.step / np.where(spread > 1e-12 * np.abs(beta), spread, np.nan)
    return Slopes(beta, beta - margin, beta + margin, effect)


def whole_effect(model: Model, products: np.ndarray) -> Effect:
    """The length of β over the residuals' root mean square length; on one feature, Cohen's d.

    An estimated β is never zero, the less so in many dimensions. This leaves that part out.
    """
    if not model.testable:
        return Effect(np.nan, np.nan, np.nan)
    step, others = model.step, ~np.eye(len(model), dtype=bool)
    value = _squared_effect(model, products, step)
    left_out = np.array(
        [_squared_effect(model.among(kept), products[np.ix_(kept, kept)], step) for kept in others]
    )
    return unsteadied(jackknife_interval(value, [left_out], model.error_freedom))


def steadied(square: float) -> float:
    """The error of a squared effect size grows with it; on this scale it hardly does."""
    return float(np.arcsinh(2 * square))


def unsteadied(values: np.ndarray) -> Effect:
    return Effect(*np.sqrt(np.sinh(np.clip(values, 0, _LARGEST)) / 2).tolist())


def jackknife_interval(value: float, samples: list[np.ndarray], freedom: float) -> np.ndarray:
    """The value, and the ends of its interval."""
    error = np.sqrt(sum((len(sample) - 1) * sample.var() for sample in samples))
    margin = stdtrit(freedom, 0.975) * error
    return np.array([value, value - margin, value + margin])


def expressions(model: Model, products: np.ndarray) -> np.ndarray:
    """How far each subject lies along the direction of the effect in all the other subjects.

    Along the effect of the whole sample, any two groups would come apart. The covariates' part is
    taken out, also as the others predict it.
    """
    found = np.full(len(model), np.nan)
    for subject, kept in enumerate(~np.eye(len(model), dtype=bool)):
        others = model.among(kept)
        if len(others) and others.own_share > 1e-9:
            along = products[:, kept] @ others.weights
            fit = np.linalg.lstsq(others.nuisance, along[kept], rcond=1e-9)[0]
            if (length := others.weights @ along[kept]) > 0:
                found[subject] = (along[subject] - model.nuisance[subject] @ fit) / np.sqrt(length)
    return found


def _squared_effect(model: Model, products: np.ndarray, step: float) -> float:
    if not model.testable:
        return np.nan
    along = products @ model.basis
    fitted = model.basis @ (model.basis.T @ along)
    squares = np.diag(products) + ((fitted - 2 * along) * model.basis).sum(axis=1)
    shift = model.weights @ products @ model.weights - model.error_weights @ squares
    variance = squares.sum() / model.freedom
    return steadied(shift * step**2 / variance) if variance > 0 else np.nan
