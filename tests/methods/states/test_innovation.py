from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dynconn.methods.edges import to_edges, to_matrices
from dynconn.methods.states.boundary_test import boundary_test
from dynconn.methods.states.innovation import (
    Separation,
    edge_order,
    matching_dips,
    simple_matching,
    supports,
)
from dynconn.simulate.networks import smooth_null_networks, thesis_networks


def change_points(edges, **options):
    support = supports(edges, Separation(np.arange(edges.shape[2]), **options), 3)
    return matching_dips(simple_matching(support), 5, 8)


@pytest.mark.parametrize("strength", [0.2, 0.6])
def test_the_boundaries_of_the_thesis_simulation_are_found(rng, strength):
    networks = thesis_networks(strength, rng)
    identity = {"common_basis": "identity", "innovation_basis": "identity"}
    for options in ({}, identity, {"recovery": "hierarchical"}):
        assert change_points(networks.edges, **options) == networks.boundaries


def test_its_p_values_hold_their_level_without_a_change(rng):
    alarms = 0
    for _ in range(60):
        edges = smooth_null_networks(8, 40, 6, 3, rng)
        p_values = boundary_test(edges, 39, rng).assess(change_points(edges), 0.05)
        alarms += min(p_values.values(), default=1) <= 0.05
    assert alarms <= 6


def test_networks_that_never_change_have_no_support(rng):
    edges = np.repeat(rng.random((4, 1, 28)), 30, axis=1)
    assert change_points(edges) == []


def test_simple_matching_counts_shared_zeros_too():
    support = np.array([[1, 0, 0, 0], [1, 1, 0, 0], [0, 0, 1, 0]], bool)
    np.testing.assert_array_equal(simple_matching(support), [np.nan, 0.75, 0.25])


def test_the_common_summary_holds_a_states_own_edges_without_the_background(rng):
    own = np.zeros((3, 66))
    own[[0, 0, 1, 1, 2], [3, 40, 7, 22, 60]] = 0.3
    edges = (
        rng.uniform(0.2, 0.7, 66) + np.repeat(own, 20, axis=0) + rng.normal(0, 0.02, (8, 60, 66))
    )
    separation = Separation(rng.permutation(66))
    innovations = separation.innovations(edges)
    found = [separation.common(innovations[a:b]) for a, b in pairwise(range(0, 61, 20))]
    assert set(np.argsort(-np.ravel(found))[:5]) == set(np.flatnonzero(own))
    assert np.median(np.abs(found - own)) < 0.01


@given(st.permutations(range(9)), st.booleans())
def test_the_order_of_the_channels_in_a_file_does_not_matter(shuffle, placed):
    rng = np.random.default_rng(0)
    names, networks = np.array(list("abcdefghi")), to_matrices(rng.random(36))
    positions = rng.integers(3, size=(9, 3)) if placed else np.full((9, 3), np.nan)
    shuffled = to_edges(networks[np.ix_(shuffle, shuffle)])
    np.testing.assert_array_equal(
        shuffled[edge_order(list(names[shuffle]), positions[shuffle])],
        to_edges(networks)[edge_order(list(names), positions)],
    )
