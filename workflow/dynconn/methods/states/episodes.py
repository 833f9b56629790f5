"""When, in the epoch, coupling or activity departs from the reference.

Every stretch of time is tested, so nothing depends on a change point having been found. A stretch's
statistic is the mean product of two different subjects' changes, over its standard error under
sign flips. The largest one of each flip holds the error rate over all stretches.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from dynconn.methods.connectivity.evidence import Evidence
from dynconn.methods.connectivity.verdict import lag_scale, squared_lag, unit_rows
from dynconn.methods.edges import to_edges
from dynconn.methods.permutation import sign_flips, tail_probability


@dataclass(frozen=True)
class Scan:
    stretches: np.ndarray
    """Stretch × 2: its first part, and the one after its last."""
    p_values: np.ndarray
    strengths: np.ndarray
    """Tell apart stretches whose p-values are equally small."""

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
    folds, products = to_edges(evidence.quadrature), []
    for start, stop in stretches:
        inside = (np.arange(n_parts) >= start) & (np.arange(n_parts) < stop)
        changes = _changes(evidence, folds, inside, reference_for(inside, baseline))
        votes = [*map(unit_rows, changes[:2]), changes[2]]
        products.append([own @ own.T for own in votes])
    flips = sign_flips(len(folds), n_permutations, rng)
    by_test = np.reshape(products, (-1, 3, len(folds), len(folds))).swapaxes(0, 1)
    ratio, numerator, activity = (_test(own, flips) for own in by_test)
    spans = np.reshape(stretches, (-1, 2)).astype(int)
    return {
        "coupling": Scan(spans, np.maximum(ratio[0], numerator[0]), numerator[1]),
        "activity": Scan(spans, *activity),
    }


def reference_for(inside: np.ndarray, baseline: np.ndarray) -> np.ndarray:
    return baseline & ~inside if baseline.any() else ~inside


def coupling_change(evidence: Evidence, inside: np.ndarray, baseline: np.ndarray) -> np.ndarray:
    """Each edge's mean change of squared lagged coherence."""
    folds = to_edges(evidence.quadrature)
    return _changes(evidence, folds, inside, reference_for(inside, baseline))[0].mean(axis=0)


def _changes(
    evidence: Evidence, folds: np.ndarray, inside: np.ndarray, reference: np.ndarray
) -> list[np.ndarray]:
    """Subject × feature: lagged coherence, its numerator on a common scale, and activity."""
    weights = np.array([reference / reference.sum(), inside / inside.sum()], "f4")
    lagged = squared_lag(weights @ folds)
    n_units, n_parts, n_nodes = evidence.power.shape
    pooled = weights @ evidence.cospectrum.reshape(n_units, n_parts, -1)
    scale = lag_scale(pooled.reshape(n_units, 2, n_nodes, n_nodes))
    ratio = lagged / scale
    activity = (weights[1] - weights[0]) @ np.concatenate([evidence.power, evidence.evoked], -1)
    sizes = np.sqrt(np.mean(activity**2, axis=0))
    return [
        ratio[:, 1] - ratio[:, 0],
        (lagged[:, 1] - lagged[:, 0]) / scale.mean(axis=1),
        activity / np.where(sizes > 0, sizes, 1),
    ]


def _test(products: np.ndarray, flips: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each stretch's p-value, and its shared change over the subjects' own noise."""
    if not len(products) or np.isnan(products).any():
        return np.full(len(products), np.nan), np.zeros(len(products))
    shared = products * (1 - np.eye(products.shape[1]))
    sizes = np.linalg.norm(shared, axis=(1, 2), keepdims=True)
    scaled = shared / np.where(sizes > 0, sizes, 1)
    null = np.max([(flips @ own * flips).sum(axis=1) for own in scaled], axis=0)
    observed = scaled.sum(axis=(1, 2))
    return tail_probability(observed, null), observed
