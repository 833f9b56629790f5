import numpy as np
import pytest
from scipy.linalg import subspace_angles
from tensorly.decomposition import tucker

from dynconn.methods.states.hull import hull_elbow
from dynconn.methods.states.subspace import count_votes, draw_samples, grassmann_distance
from dynconn.methods.states.tucker import node_subspaces


def planted_tensor(node_rank, subject_rank, noise, rng, n_nodes=20, n_subjects=12):
    nodes = np.linalg.qr(rng.standard_normal((n_nodes, node_rank))).Q
    core = rng.standard_normal((subject_rank, node_rank, node_rank)) + 2 * np.eye(node_rank)
    slices = np.einsum(
        "sk,kab,ia,jb->sij", rng.standard_normal((n_subjects, subject_rank)), core, nodes, nodes
    )
    slices += noise * rng.standard_normal(slices.shape)
    return (slices + slices.transpose(0, 2, 1)).astype(np.float32)


@pytest.mark.parametrize(("node_rank", "subject_rank"), [(2, 2), (3, 2), (5, 3)])
def test_ranks_are_the_planted_ones_and_bases_are_tensorlys(node_rank, subject_rank, rng):
    networks = planted_tensor(node_rank, subject_rank, 0.1, rng)
    samples = np.array([np.arange(10), np.arange(2, 12)])
    for sample, basis in zip(samples, node_subspaces(networks, samples, 8), strict=True):
        assert basis.any(axis=0).sum() == node_rank
        ranks = [subject_rank, node_rank, node_rank]
        peer = tucker(networks[sample].astype(float), ranks, tol=1e-12).factors[1]
        assert subspace_angles(basis[:, :node_rank].astype(float), peer).max() < 1e-3


def test_the_edge_of_the_search_is_not_mistaken_for_an_elbow(rng):
    shared = rng.random((30, 30))
    networks = shared + 0.05 * rng.random((10, 30, 30))
    networks = (networks + networks.transpose(0, 2, 1)).astype(np.float32)
    assert node_subspaces(networks, draw_samples(10, 20, rng), 8).any(axis=1).sum(axis=1).max() < 8


def test_hull_elbow_and_short_hulls():
    complexity = np.array([1, 2, 3, 4, 5])
    fits = np.array([[1, 2, 6, 6.2, 6.3], [1, 1, 1, 1, 1], [1, 4, 4, 4, 4]], float)
    assert hull_elbow(complexity, fits, np.ones(5, bool)).tolist() == [2, 0, 1]


def test_grassmann_distance_between_subspaces_of_unequal_rank(rng):
    first, second = (np.linalg.qr(rng.standard_normal((9, rank))).Q for rank in (2, 4))
    padded = [np.pad(basis, ((0, 0), (0, 5 - basis.shape[1])))[None] for basis in (first, second)]
    expected = np.sqrt(np.mean(subspace_angles(first, second) ** 2))
    assert grassmann_distance(*padded)[0] == pytest.approx(expected)


def test_a_vote_lands_on_the_first_step_of_the_new_state():
    distances = np.full((3, 20), 0.1)
    distances[:2, 7] = 1
    assert count_votes(distances)[8] == pytest.approx(2 / 3)
