"""When over time an effect is there: the cluster test of Maris and Oostenveld (2007)."""

from typing import NamedTuple

import numpy as np

from dynconn.methods.design.model import Model
from dynconn.methods.design.resampling import rearrangements
from dynconn.methods.design.whole import inner_products, pooled_f
from dynconn.methods.permutation import tail_probability


class Cluster(NamedTuple):
    first: int
    last: int
    mass: float
    p_value: float


class TimeCourse(NamedTuple):
    statistic: np.ndarray
    """The whole-network F at each time."""
    limit: np.ndarray
    clusters: list[Cluster]


def cluster_test(
    model: Model,
    values: np.ndarray,
    n_permutations: int,
    rng: np.random.Generator,
    threshold: float = 0.05,
) -> TimeCourse:
    """For subject × time × feature values, with p-values corrected over time.

    A cluster is a run of times whose F passes what the share `threshold` of permutations do. The
    test shows that there is an effect; a cluster's ends are no test of when it starts or stops.
    """
    if not model.testable:
        missing = np.full(values.shape[1], np.nan)
        return TimeCourse(missing, missing, [])
    products = np.array([inner_products(model, own) for own in values.swapaxes(0, 1)])
    nulls = [pooled_f(model, products, own) for own in rearrangements(model, n_permutations, rng)]
    limit = np.max([np.quantile(null, 1 - threshold, axis=0) for null in nulls], axis=0)
    masses = [_running_masses(null - limit) for null in nulls]
    observed, clusters = masses[0][0], []
    steps = np.diff((observed > 0).astype(int), prepend=0, append=0)
    for first, stop in zip(np.flatnonzero(steps > 0), np.flatnonzero(steps < 0), strict=True):
        mass = observed[stop - 1]
        p_value = max(float(tail_probability(mass, own[1:].max(axis=1))) for own in masses)
        clusters.append(Cluster(int(first), int(stop - 1), float(mass), p_value))
    return TimeCourse(nulls[0][0], limit, clusters)


def _running_masses(excess: np.ndarray) -> np.ndarray:
    """Along each row, the sum of the excess since it last became positive."""
    total = np.cumsum(np.maximum(excess, 0), axis=1)
    return total - np.maximum.accumulate(np.where(excess > 0, 0, total), axis=1)
