"""When, in the epoch, coupling or activity departs from the reference.

Every stretch of time is tested, so nothing depends on a change point having been found. A stretch's
statistic is the mean product of two different subjects' changes, over its standard error under
sign flips. The largest one of each flip holds the error rate over all stretches.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from dynconn.methods.connectivity.evidence import Evidence
from dynconn.methods.connectivity.verdict import equal_vote, lag_scale, squared_lag
from dynconn.methods.edges import to_edges
from dynconn.methods.permutation import sign_flips, tail_probability


@dataclass(frozen=True)
class Scan:
    stretches: np.ndarray
    """Stretch × 2: its first part, and the one after its last."""
    p_values: np.ndarray
    strengths: np.ndarray
    """The shared squared change times the length, which is largest at an effect's own extent."""

    def episodes(self, level: float, most: int | None = None) -> list[int]:
        """The significant stretches that do not touch a stronger one, strongest first."""
        found: list[int] = []
        for index in np.argsort(-self.strengths, kind="stable"):
            (start, stop), taken = self.stretches[index], self.stretches[found]
            touches = ((start <= taken[:, 1]) & (stop >= taken[:, 0])).any()
            if self.p_values[index] <= level and not touches:
                found.append(int(index))
        return found[:most]


def scan(
    evidence: Evidence, baseline: np.ndarray, n_permutations: int, rng: np.random.Generator
) -> dict[str, Scan]:
    """For `coupling` and `activity`, from each subject's evidence by time.

    The reference is the `baseline` mask over the parts, or else all that lies outside the stretch.
    """
    n_parts = len(baseline)
    stretches = [
        (start, stop)
        for start, stop in combinations(range(n_parts + 1), 2)
        if not baseline[start:stop].any() and stop - start < n_parts
    ]
    folds, products, strengths = to_edges(evidence.quadrature), [], []
    for start, stop in stretches:
        inside = (np.arange(n_parts) >= start) & (np.arange(n_parts) < stop)
        reference = reference_for(inside, baseline)
        ratio, numerator, activity = _changes(evidence, folds, inside, reference)
        votes = equal_vote(*ratio), equal_vote(*numerator), equal_vote(activity.T, activity.T).T
        products.append([own @ own.T for own in votes])
        length = stop - start if baseline.any() else (stop - start) * reference.mean()
        strengths.append([length * _shared(own) for own in (numerator[0], activity)])
    flips = sign_flips(len(folds), n_permutations, rng)
    by_test = np.reshape(products, (-1, 3, len(folds), len(folds))).swapaxes(0, 1)
    p_ratio, p_numerator, p_activity = (_p_values(own, flips) for own in by_test)
    of_coupling, of_activity = np.reshape(strengths, (-1, 2)).T
    spans = np.reshape(stretches, (-1, 2)).astype(int)
    return {
        "coupling": Scan(spans, np.maximum(p_ratio, p_numerator), of_coupling),
        "activity": Scan(spans, p_activity, of_activity),
    }


def reference_for(inside: np.ndarray, baseline: np.ndarray) -> np.ndarray:
    return baseline & ~inside if baseline.any() else ~inside


def coupling_change(evidence: Evidence, inside: np.ndarray, baseline: np.ndarray) -> np.ndarray:
    """Each edge's mean change of squared lagged coherence."""
    folds = to_edges(evidence.quadrature)
    return _changes(evidence, folds, inside, reference_for(inside, baseline))[0][0].mean(axis=0)


def _changes(
    evidence: Evidence, folds: np.ndarray, inside: np.ndarray, reference: np.ndarray
) -> list[np.ndarray]:
    """Subject × feature: lagged coherence, its numerator on a common scale, and activity.

    The first two come twice: from products of folds, and from the folds' own squares.
    """
    weights = np.array([reference / reference.sum(), inside / inside.sum()], "f4")
    lagged = np.array(squared_lag(weights @ folds))
    n_units, n_parts, n_nodes = evidence.power.shape
    pooled = weights @ evidence.cospectrum.reshape(n_units, n_parts, -1)
    scale = lag_scale(pooled.reshape(n_units, 2, n_nodes, n_nodes))
    ratio = lagged / scale
    activity = (weights[1] - weights[0]) @ np.concatenate([evidence.power, evidence.evoked], -1)
    return [
        ratio[:, :, 1] - ratio[:, :, 0],
        (lagged[:, :, 1] - lagged[:, :, 0]) / scale.mean(axis=1),
        activity,
    ]


def _shared(changes: np.ndarray) -> float:
    """The sum of the products of different subjects."""
    return float(np.sum(changes.sum(axis=0) ** 2) - np.sum(changes**2))


def _p_values(products: np.ndarray, flips: np.ndarray) -> np.ndarray:
    if not len(products) or np.isnan(products).any():
        return np.full(len(products), np.nan)
    shared = products * (1 - np.eye(products.shape[1]))
    sizes = np.linalg.norm(shared, axis=(1, 2), keepdims=True)
    scaled = shared / np.where(sizes > 0, sizes, 1)
    null = np.max([(flips @ own * flips).sum(axis=1) for own in scaled], axis=0)
    return tail_probability(scaled.sum(axis=(1, 2)), null)
