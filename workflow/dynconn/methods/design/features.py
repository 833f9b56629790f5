"""Tests of single features, and of connected sets of edges."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.special import stdtrit

from dynconn.methods.design.model import Model
from dynconn.methods.design.resampling import (
    Rearrangements,
    f_ratio,
    rearrangements,
    refits,
    rescaled_bootstrap,
)
from dynconn.methods.permutation import tail_probability

Ends = tuple[np.ndarray, np.ndarray]
"""The numbers of each edge's two nodes."""


class FeatureTests(NamedTuple):
    t: np.ndarray
    p_value: np.ndarray
    """Two-sided, and corrected over the features by the maximum statistic."""
    component: np.ndarray
    """The edge's component, from 1 for the heaviest; 0 for none."""
    p_component: np.ndarray
    """Of the component as a whole, corrected over the components; 1 outside them."""


def feature_tests(
    model: Model,
    values: np.ndarray,
    n_permutations: int,
    rng: np.random.Generator,
    ends: Ends | None = None,
    threshold: float = 0.01,
) -> FeatureTests:
    """The maximum statistic (Nichols and Holmes 2002) for subject × feature values.

    With `ends`, also the network-based statistic (Zalesky et al. 2010): edges whose t has one sign
    and an uncorrected p below `threshold` form components, which are weighed by how far their t
    passes that limit.
    """
    n_features = values.shape[1]
    component, p_value, p_component = np.zeros(n_features, int), *np.zeros((2, n_features))
    if not model.testable:
        missing = np.full(n_features, np.nan)
        return FeatureTests(missing, missing, component, missing)
    values, limit = np.asarray(values, float), stdtrit(model.freedom, 1 - threshold / 2)
    for draws in _null_draws(model, values, n_permutations, rng):
        largest: list[np.ndarray] = []
        heaviest = []
        for beta, variance in refits(model, values, draws):
            t = np.copysign(np.sqrt(f_ratio(beta**2, variance)), beta)
            if not largest:
                observed = t[0]
            largest.append(np.abs(t).max(axis=1))
            if ends:
                heaviest.append(_components(t, limit, ends)[1].max(axis=1))
        own = tail_probability(np.abs(observed), np.concatenate(largest)[1:])
        p_value = np.maximum(p_value, own)
        if ends:
            component, mass = _ranked_components(observed, limit, ends)
            own = tail_probability(mass, np.concatenate(heaviest)[1:])
            p_component = np.maximum(p_component, own)
    return FeatureTests(observed, p_value, component, np.where(component, p_component, 1))


def _null_draws(
    model: Model, values: np.ndarray, n_permutations: int, rng: np.random.Generator
) -> list[Rearrangements]:
    """A maximum lies far out in the tail, where shuffling alone does only for equal groups."""
    sizes = model.group_sizes
    if model.is_mean or (model.shuffle_only and sizes and sizes[0] == sizes[1]):
        return rearrangements(model, n_permutations, rng)
    shuffles, flips = rearrangements(replace(model, shuffle_only=False), n_permutations, rng)
    return [shuffles, flips, rescaled_bootstrap(model, values, n_permutations, rng)]


def _components(t: np.ndarray, limit: float, ends: Ends) -> tuple[np.ndarray, np.ndarray]:
    """For draw × edge t, the root of each edge that passes the limit, and draw × root masses."""
    n_nodes = max(ends[0].max(), ends[1].max()) + 1
    draw, edge = np.nonzero(np.abs(t) > limit)
    passing, size = t[draw, edge], 2 * len(t) * n_nodes
    # One graph holds a copy of the nodes for each draw and sign, so one search does for all.
    offset = (2 * draw + (passing < 0)) * n_nodes
    first, second = offset + ends[0][edge], offset + ends[1][edge]
    graph = coo_array((np.ones(len(edge)), (first, second)), shape=(size, size))
    labels = connected_components(graph, directed=False)[1]
    roots = np.unique(labels, return_index=True)[1][labels[first]]
    return roots, np.bincount(roots, np.abs(passing) - limit, size).reshape(len(t), -1)


def _ranked_components(t: np.ndarray, limit: float, ends: Ends) -> tuple[np.ndarray, np.ndarray]:
    """Each edge's component and that component's mass."""
    roots, (masses,) = _components(t[None], limit, ends)
    component, mass, passing = np.zeros(len(t), int), np.zeros(len(t)), np.abs(t) > limit
    component[passing], mass[passing] = np.argsort(np.argsort(-masses))[roots] + 1, masses[roots]
    return component, mass
