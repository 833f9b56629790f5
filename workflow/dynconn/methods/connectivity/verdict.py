"""Did coupling change, or only activity?

Lagged coherence, Im² / (Pᵢ Pⱼ − Re²), ignores what one source adds to two nodes at zero lag
(Pascual-Marqui 2007). Yet it falls when an unrelated source grows and masks the coupling. Its
numerator alone is proof against that, but follows a mere change of gain. So coupling counts as
changed only where both do, and its p-value is the larger of the two.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dynconn.methods.connectivity.evidence import Evidence
from dynconn.methods.edges import edge_nodes, to_edges

_COLLINEAR = 1e-5


class Verdict(NamedTuple):
    p_coupling: float
    """NaN where there are too few trials to estimate coupling."""
    p_activity: float


def kind_of(p_coupling: float, p_activity: float, alpha: float) -> str:
    kinds = (("unclear", "activity"), ("coupling", "both"))
    return kinds[bool(p_coupling <= alpha)][bool(p_activity <= alpha)]


def judge(
    evidence: Evidence,
    test: Callable[[np.ndarray], float],
    subjects: np.ndarray | None,
    equal_votes: bool = True,
) -> Verdict:
    """`test` gives the p-value of an effect on unit × feature values, all features at once.

    `subjects` names each unit's subject if the effect lies within subjects, and is None if it lies
    between them. With `equal_votes`, each subject's change of coupling is scaled to one size in
    each part, so that a loud subject or rhythm does not drown the rest; unset it to compare the
    changes' sizes.
    """
    activity = _flat(np.concatenate([evidence.power, evidence.evoked], axis=-1)).astype(float)
    sizes = np.sqrt(np.mean((activity - _own_mean(activity, subjects)) ** 2, axis=0))
    p_activity = test(activity / np.where(sizes > 0, sizes, 1))
    folds, scale = to_edges(evidence.quadrature), lag_scale(evidence.cospectrum)
    lagged, own = squared_lag(folds)
    if np.isnan(lagged).any():
        return Verdict(np.nan, p_activity)
    both = [lagged / scale, _numerators(lagged, scale, subjects)]
    if subjects is not None and equal_votes:
        like = [own / scale, _numerators(own, scale, subjects)]
        both = [
            equal_vote(*(each - _own_mean(each, subjects) for each in pair))
            for pair in zip(both, like, strict=True)
        ]
    return Verdict(max(test(_flat(each)) for each in both), p_activity)


def _numerators(lagged: np.ndarray, scale: np.ndarray, subjects: np.ndarray | None) -> np.ndarray:
    """On a scale that the tested effect cannot bend."""
    common = _own_mean(scale, subjects)
    if subjects is not None:
        return lagged / common
    # People differ in gain. Dividing by it would let a widespread source shrink one group's values,
    # so the gain only weights each one's departure from the weighted mean.
    weights = 1 / np.median(scale / common, axis=-1, keepdims=True)
    departures = lagged - (weights * lagged).sum(axis=0) / weights.sum(axis=0)
    return weights * departures / (weights * scale).mean(axis=0)


def equal_vote(changes: np.ndarray, like: np.ndarray) -> np.ndarray:
    """`changes` over the size of `like`, the same changes of the folds' own squares.

    Chance values are skewed, so over their own size they would lean one way in all subjects.
    """
    sizes = np.linalg.norm(like, axis=-1, keepdims=True)
    return changes / np.where(sizes > 0, sizes, 1)


def lagged_coherence(evidence: Evidence) -> np.ndarray:
    """… × part × edge. Squared, and zero on average where nothing is coupled."""
    return squared_lag(to_edges(evidence.quadrature))[0] / lag_scale(evidence.cospectrum)


def squared_lag(folds: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of … × fold × part × edge values: the mean product of two folds, and the mean square."""
    present = np.isfinite(folds[..., :1, :1])
    counts, values = present.sum(axis=-3), np.where(present, folds, 0).astype(float)
    counts, squares = np.where(counts > 1, counts, np.nan), (values**2).sum(axis=-3)
    return (values.sum(axis=-3) ** 2 - squares) / (counts * (counts - 1)), squares / counts


def lag_scale(cospectrum: np.ndarray) -> np.ndarray:
    powers = np.diagonal(cospectrum, axis1=-2, axis2=-1).astype(float)
    first, second = edge_nodes(powers.shape[-1])
    most = powers[..., first] * powers[..., second]
    free = np.maximum(most - to_edges(cospectrum).astype(float) ** 2, _COLLINEAR * most)
    return np.maximum(free, 1e-100)


def _flat(values: np.ndarray) -> np.ndarray:
    return values.reshape(len(values), -1)


def _own_mean(values: np.ndarray, subjects: np.ndarray | None) -> np.ndarray:
    """For each unit, the mean over its subject's units, or over all."""
    if subjects is None:
        return values.mean(axis=0, keepdims=True)
    names, index = np.unique(subjects, return_inverse=True)
    return np.array([values[index == own].mean(axis=0) for own in range(len(names))])[index]
