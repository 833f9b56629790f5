"""One test of all features together: is the effect anywhere in the network?"""

from typing import NamedTuple

import numpy as np

from dynconn.methods.design.model import Model
from dynconn.methods.design.resampling import Rearrangements, f_ratio, moved_rows, rearrangements
from dynconn.methods.permutation import tail_probability


class Outcome(NamedTuple):
    statistic: float
    p_value: float


def whole_test(
    model: Model, products: np.ndarray, n_permutations: int, rng: np.random.Generator
) -> Outcome:
    """F is the sum of β² over the sum of its variances: t² for one feature, near 1 by chance.

    It needs only the subjects' inner products, `values @ values.T`, so it also serves for any
    distance between networks (McArdle and Anderson 2001).
    """
    if not model.testable:
        return Outcome(np.nan, np.nan)
    nulls = [
        pooled_f(model, products[None], draws)[:, 0]
        for draws in rearrangements(model, n_permutations, rng)
    ]
    p_value = max(float(tail_probability(null[0], null[1:])) for null in nulls)
    return Outcome(float(nulls[0][0]), p_value)


def pooled_f(model: Model, products: np.ndarray, draws: Rearrangements) -> np.ndarray:
    """F as draw × set, for set × subject × subject inner products."""
    residual = np.array([model.without_nuisance(model.without_nuisance(own).T) for own in products])
    squares, found = np.diagonal(residual, axis1=1, axis2=2).T, []
    few = len(products) <= model.basis.shape[1]
    for (first, second), error_weights in moved_rows(model, draws, len(model) ** (2 - few)):
        if few:
            turned = first[:, None] @ residual
            signal = np.einsum("sdi,di->ds", turned[-1], first[-1])
            removed = np.einsum("ksdi,kdi->ds", turned, second)
        else:  # Each draw's two quadratic forms serve all sets.
            forms = [
                first[-1, :, :, None] * first[-1, :, None],
                first.transpose(1, 2, 0) @ second.swapaxes(0, 1),
            ]
            flat = residual.reshape(len(products), -1).T
            signal, removed = (own.reshape(len(own), -1) @ flat for own in forms)
        found.append(f_ratio(signal, error_weights @ squares - removed))
    return np.concatenate(found)


def inner_products(model: Model, values: np.ndarray) -> np.ndarray:
    """Of subject × feature values, less what the nuisance explains, which could swamp the rest."""
    residuals = model.without_nuisance(np.asarray(values, float))
    return residuals @ residuals.T


def products_of_distances(distances: np.ndarray) -> np.ndarray:
    """The inner products of points at these distances, about their centre (Gower 1966)."""
    halves = -(distances**2) / 2
    return halves - halves.mean(axis=0) - halves.mean(axis=1, keepdims=True) + halves.mean()
