import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg

from dynconn.methods.graphs import descriptors, spectrum
from dynconn.methods.graphs.distances import (
    DISTANCES,
    graph_distance,
    pairwise_distances,
)
from dynconn.methods.graphs.networks import correlation, laplacian
from dynconn.methods.graphs.positive import positive_definite
from dynconn.simulate.graphs import random_graph, scale_free, small_world


@st.composite
def mixed_networks(draw):
    """Signed, singular, sparse, empty and complete networks, and an order of their nodes."""
    rng, size = np.random.default_rng(draw(st.integers(0, 9999))), draw(st.integers(2, 12))
    signed = [correlation(rng.standard_normal((size, samples))) for samples in (4, 50)]
    binary = [random_graph(size, degree, rng) for degree in (0, 1, 2, 3, size)]
    return np.array(signed + binary), rng.permutation(size)


@pytest.mark.parametrize("name", DISTANCES)
@given(mixed_networks())
def test_each_distance_is_a_pseudometric_that_ignores_channel_order(name, drawn):
    networks, order = drawn
    matrix = graph_distance(networks[:, None], networks, name)
    assert np.isfinite(matrix).all()
    np.testing.assert_allclose(np.diag(matrix), 0, atol=1e-8)
    np.testing.assert_allclose(matrix, matrix.T, atol=1e-7)
    assert (matrix[:, None] <= matrix[:, :, None] + matrix + 1e-7).all()
    reordered = networks[:, order][:, :, order]
    np.testing.assert_allclose(pairwise_distances(reordered, name), matrix, atol=1e-5)
    steps = graph_distance(networks[:-1], networks[1:], name)
    np.testing.assert_allclose(steps, np.diag(matrix, 1), atol=1e-7)


@pytest.fixture
def pair(rng):
    weights = np.triu(rng.uniform(0.1, 1, (2, 12, 12)) * (rng.random((2, 12, 12)) < 0.6), 1)
    return weights + weights.mT


@pytest.mark.parametrize("p", [1, 2, 3.5])
def test_the_spectral_distance_agrees_with_networkx(pair, p):
    first, second = (nx.laplacian_spectrum(nx.from_numpy_array(own)) for own in pair)
    assert graph_distance(*pair, "spectral", p) == pytest.approx(np.linalg.norm(first - second, p))


def test_spanning_trees_and_clustering_agree_with_networkx(pair):
    graphs = [nx.from_numpy_array(own) for own in pair]
    counts = [nx.number_of_spanning_trees(graph, weight="weight") for graph in graphs]
    assert graph_distance(*pair, "spanning_tree") == pytest.approx(
        abs(np.log(counts[0] / counts[1]))
    )
    clustering = list(nx.clustering(graphs[0], weight="weight").values())
    np.testing.assert_allclose(descriptors.node_features(pair)[0, 1], clustering)


def test_hamming_and_neighbours_agree_with_networkx_on_binary_graphs(pair):
    binary = np.sign(pair)
    graphs = [nx.from_numpy_array(own) for own in binary]
    edits = nx.symmetric_difference(*graphs).number_of_edges()
    assert graph_distance(*binary, "hamming") == pytest.approx(edits / 66)
    assert graph_distance(*binary, "matrix") == pytest.approx(np.sqrt(2 * edits))
    around = list(nx.average_neighbor_degree(graphs[0]).values())
    np.testing.assert_allclose(11 * descriptors.node_features(binary)[0, 2], around)


def test_a_disconnected_graph_counts_its_spanning_forests():
    graph = nx.disjoint_union_all([nx.complete_graph(4), nx.cycle_graph(5), nx.empty_graph(1)])
    assert np.exp(descriptors.log_spanning_trees(nx.to_numpy_array(graph))) == pytest.approx(16 * 5)


def test_a_flipped_channel_moves_only_the_distances_that_keep_signs(rng):
    signals = rng.standard_normal((6, 6)) @ rng.standard_normal((6, 99))
    both = correlation(np.array([signals, signals * np.c_[[-1, 1, 1, 1, 1, 1]]]))
    moved = {name for name in DISTANCES if graph_distance(*both, name) > 1e-6}
    assert moved == {"hamming", "matrix", "log_euclidean", "riemannian"}


def test_the_matrix_geometries_agree_with_scipy(rng):
    both = correlation(rng.standard_normal((2, 6, 20)))
    first, second = positive_definite(both)
    riemannian = np.linalg.norm(np.log(linalg.eigvalsh(first, second)))
    assert graph_distance(*both, "riemannian") == pytest.approx(riemannian)
    logarithmic = np.linalg.norm(linalg.logm(first) - linalg.logm(second))
    assert graph_distance(*both, "log_euclidean") == pytest.approx(logarithmic)


def test_the_crv_follows_its_formula(pair):
    values, vectors = np.linalg.eigh(laplacian(pair[0]))
    expected = values[-3] * abs(vectors[:, -3]) + values[-4] * abs(vectors[:, -4])
    np.testing.assert_allclose(
        spectrum.characteristic_response(laplacian(pair), slice(2, 4))[0], expected
    )


def test_the_crv_is_even_on_a_ring_whose_eigenvalues_repeat():
    ring = laplacian(nx.to_numpy_array(nx.cycle_graph(9)))
    largest = 2 - 2 * np.cos(8 * np.pi / 9)
    np.testing.assert_allclose(spectrum.characteristic_response(ring, slice(0, 1)), largest / 3)


def test_principal_angles_agree_with_scipy(rng):
    first, second = np.linalg.qr(rng.standard_normal((2, 10, 3))).Q
    expected = linalg.subspace_angles(first, second)[::-1]
    np.testing.assert_allclose(spectrum.principal_angles(first, second), expected)


def test_bands_scale_with_the_rank_and_are_never_empty():
    assert spectrum.scaled_band((0.25, 0.5), 64) == slice(16, 32)
    assert spectrum.scaled_band((27 / 64, 31 / 64), 64) == slice(27, 31)
    assert spectrum.scaled_band((27 / 64, 31 / 64), 4) == slice(2, 3)
    assert spectrum.scaled_band((0.9, 1), 1) == slice(0, 1)


def test_the_topologies_have_one_density_and_their_own_traits(rng):
    graphs = [random_graph(100, 6, rng), small_world(100, 6, 0.1, rng), scale_free(100, 6, rng)]
    assert [graph.sum() for graph in graphs] == [600] * 3
    assert np.argmax([nx.average_clustering(nx.from_numpy_array(own)) for own in graphs]) == 1
    assert np.argmax([graph.sum(axis=0).max() for graph in graphs]) == 2
