from itertools import pairwise

import numpy as np
import pytest
import tensorly as tl

from dynconn.methods.edges import to_edges, to_matrices
from dynconn.methods.permutation import sign_flip_test
from dynconn.methods.states import edge_tests, summaries
from dynconn.methods.states.boundary_test import boundary_test
from dynconn.methods.states.consensus import consensus_change_points
from dynconn.simulate.networks import smooth_null_networks


def singular_vector(tensor, mode, number=1):
    vector = np.linalg.svd(tl.unfold(tensor, mode), full_matrices=False)[0][:, number - 1]
    return vector * np.sign(vector.sum())


@pytest.mark.parametrize(("time_vector", "subject_vector"), [(1, 1), (2, 3)])
def test_single_vector_equals_the_mode_products(time_vector, subject_vector, rng):
    edges = rng.random((5, 7, 15))
    tensor = to_matrices(edges)
    vectors = [singular_vector(tensor, 0, subject_vector), singular_vector(tensor, 1, time_vector)]
    expected = to_edges(tl.tenalg.multi_mode_dot(tensor, vectors, modes=[0, 1])) / np.sqrt(35)
    np.testing.assert_allclose(
        summaries.single_vector_summary(edges, time_vector, subject_vector), expected
    )


def test_projection_equals_equations_3_9_and_3_10(rng):
    edges = rng.random((5, 7, 15))
    tensors = to_matrices(edges).transpose(1, 0, 2, 3)
    common = np.array([np.tensordot(singular_vector(at, 0), at, 1) for at in tensors])
    expected = to_edges(np.tensordot(singular_vector(common, 0), common, 1)) / np.sqrt(35)
    np.testing.assert_allclose(summaries.projection_summary(edges), expected)


def test_all_summaries_of_a_constant_network_are_that_network(rng):
    network = rng.random(15)
    for summarise in (
        summaries.mean_summary,
        summaries.projection_summary,
        summaries.single_vector_summary,
    ):
        np.testing.assert_allclose(summarise(np.tile(network, (4, 6, 1))), network)


def significant_edges(edges, rng):
    """The primary test as the workflow runs it, with boundaries from the same subjects."""
    found = consensus_change_points(boundary_test(edges, 39, rng), 0.05, 4, 8, 0.05)
    states = list(pairwise([0, *found, edges.shape[1]]))
    changes = edge_tests.changes_from_reference(edges, states, np.zeros(edges.shape[1], bool))
    if not changes:
        return np.zeros(edges.shape[2], bool)
    p_values = sign_flip_test(np.hstack(list(changes.values())), 199, rng)
    return (p_values.reshape(len(changes), -1) <= 0.05).any(axis=0)


def test_null_studies_rarely_show_an_edge(rng):
    studies = (smooth_null_networks(12, 36, 8, 3, rng) for _ in range(100))
    assert np.mean([significant_edges(edges, rng).any() for edges in studies]) <= 0.1


def test_boundaries_from_the_same_subjects_do_not_flag_unchanged_edges(rng):
    found = []
    for _ in range(100):
        edges = smooth_null_networks(12, 36, 8, 3, rng)
        edges[:, 14:26, :4] += 0.09
        found.append(significant_edges(edges, rng))
    assert np.mean(found, axis=0)[:4].min() > 0.5
    assert np.any(found, axis=1, where=np.arange(28) >= 4).mean() <= 0.1


def test_the_state_that_holds_the_baseline_is_the_reference():
    edges = np.repeat([1.0, 4.0, 2.0], 4)[None, :, None]
    changes = edge_tests.changes_from_reference(edges, [(0, 4), (4, 8), (8, 12)], np.arange(12) < 3)
    assert {state: change.item() for state, change in changes.items()} == pytest.approx(
        {1: 3, 2: 1}
    )


def test_z_test_top_rule_and_hubs(rng):
    weights = rng.standard_normal(1891)
    assert np.mean(edge_tests.z_test(weights) <= 0.05) == pytest.approx(0.05, abs=0.012)
    assert edge_tests.normality_p_value(weights) > 0.05 > edge_tests.normality_p_value(weights**2)
    weights[:19] += 10  # The first edges all leave node 0.
    assert edge_tests.degrees(edge_tests.top_edges(weights, 0.01)).tolist()[:3] == [19, 1, 1]
