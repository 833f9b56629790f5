"""Effect sizes from a matrix of distances, with jackknife intervals over subjects."""

from collections.abc import Callable

import numpy as np

from dynconn.methods.contrast.design import Design
from dynconn.methods.contrast.distance_tests import between_subjects, difference_products
from dynconn.methods.design.effects import Effect, jackknife_interval, steadied, unsteadied
from dynconn.methods.edges import to_edges

_FEWEST_FOR_INTERVAL = 3


def location_effect(distances: np.ndarray, design: Design) -> Effect:
    """The distance between the two means, over the subjects' root mean square distance from theirs.

    On one variable that is Cohen's d. Sample means always lie apart, the more so in many
    dimensions; this estimate leaves that part out, and is 0 where nothing else remains.
    """

    def squared(own: Design) -> float:
        variance = (
            np.mean([np.mean(between_subjects(distances, s) ** 2) for s in (own.a, own.b)]) / 2
        )
        if own.paired:
            shift = to_edges(difference_products(distances, own)).mean()
        else:
            shift = np.mean(distances[np.ix_(own.a, own.b)] ** 2) - 2 * variance
        return steadied(shift / variance) if variance > 0 else np.nan

    return unsteadied(_jackknife(squared, design))


def dispersion_effect(distances: np.ndarray, design: Design) -> Effect:
    """The mean distance between subjects in b, as a multiple of that in a."""

    def log_ratio(own: Design) -> float:
        first, second = (between_subjects(distances, s).mean() for s in (own.a, own.b))
        return np.log(second / first) if min(first, second) > 0 else np.nan

    return Effect(*np.exp(_jackknife(log_ratio, design)).tolist())


def _jackknife(estimate: Callable[[Design], float], design: Design) -> np.ndarray:
    value = estimate(design)
    if design.fewest < _FEWEST_FOR_INTERVAL:
        return np.array([value, np.nan, np.nan])
    values = np.array([estimate(smaller) for smaller in design.without_each()])
    samples = [values] if design.paired else np.split(values, [len(design.a)])
    return jackknife_interval(value, samples, design.fewest - 1)
