import numpy as np
import pytest
import ruptures
from hypothesis import given
from hypothesis import strategies as st
from scipy.ndimage import gaussian_filter1d

from dynconn.methods.connectivity.timing import end_margin, time_grid
from dynconn.methods.edges import to_matrices
from dynconn.methods.states import similarity, subspace
from dynconn.methods.states.boundary_test import boundary_test, state_scores
from dynconn.methods.states.consensus import consensus_change_points, optimal_segmentations
from dynconn.simulate.networks import smooth_null_networks, thesis_networks


def consensus(edges, rng, surrogates=59):
    return consensus_change_points(boundary_test(edges, surrogates, rng), 0.05, 4, 8, 0.05)


@pytest.mark.parametrize("strength", [0.2, 0.6])
def test_every_method_finds_steps_41_and_81_of_the_thesis(strength, rng):
    edges = thesis_networks(strength, rng).edges
    test = boundary_test(edges, 39, rng)
    cosines = similarity.network_similarity(edges, 0.95)
    affinity = similarity.with_closeness(cosines, np.arange(128) / 128, 0.4, 19.5)
    votes = subspace.count_votes(
        subspace.subspace_distances(edges, subspace.draw_samples(32, 8, rng), 8)
    )
    for candidates in (
        consensus_change_points(test, 0.05, 5, 8, 0.05),
        similarity.spectral_change_points(affinity, 5, 8, rng),
        subspace.vote_peaks(votes, 5, 8),
    ):
        assert [step + 1 for step, p in test.assess(candidates, 0.05).items() if p <= 0.05] == [
            41,
            81,
        ]


@pytest.mark.parametrize(("n_subjects", "smoothness"), [(4, 3), (12, 3), (12, 12)])
def test_null_studies_rarely_show_a_change(n_subjects, smoothness, rng):
    studies = (smooth_null_networks(n_subjects, 36, 8, smoothness, rng) for _ in range(100))
    assert np.mean([bool(consensus(edges, rng, 39)) for edges in studies]) <= 0.1


def test_a_gradual_change_in_a_large_group_is_not_cut_into_a_staircase(rng):
    edges = smooth_null_networks(60, 64, 8, 3, rng)
    box = gaussian_filter1d(((np.arange(64) >= 24) & (np.arange(64) < 44)).astype(float), 3)
    edges[:, :, :6] += 0.2 * box[:, None]
    np.testing.assert_allclose(consensus(edges, rng), [24, 44], atol=1)


def test_a_change_in_one_subject_is_no_change_of_the_group(rng):
    edges = smooth_null_networks(12, 48, 8, 3, rng)
    edges[0, 24:] += 5
    assert consensus(edges, rng) == []


def test_a_spurious_neighbour_does_not_hide_a_true_boundary(rng):
    edges = smooth_null_networks(12, 64, 8, 3, rng)
    edges[:, 32:, :8] += 0.08
    verdicts = boundary_test(edges, 99, rng).assess([10, 30, 32, 34, 55], 0.05)
    assert [step for step, p in verdicts.items() if p <= 0.05] == [32]


def test_segmentation_agrees_with_ruptures(rng):
    signal = np.cumsum(rng.standard_normal((50, 3)), axis=0)
    peer = ruptures.Dynp(model="l2", min_size=4, jump=1).fit(signal)
    for boundaries in optimal_segmentations(state_scores(signal @ signal.T), 4, 6):
        assert boundaries == peer.predict(len(boundaries))[:-1]


def test_similarity_at_full_energy_is_the_plain_cosine(rng):
    edges = rng.random((4, 10, 15))
    tensors = to_matrices(edges).transpose(1, 0, 2, 3).reshape(10, -1)
    tensors /= np.linalg.norm(tensors, axis=1, keepdims=True)
    np.testing.assert_allclose(similarity.network_similarity(edges, 1 - 1e-12), tensors @ tensors.T)


@given(seed=st.integers(0, 10**6), shortest=st.integers(1, 12))
def test_proposed_states_are_contiguous_and_long_enough(seed, shortest):
    rng = np.random.default_rng(seed)
    affinity = similarity.network_similarity(smooth_null_networks(3, 40, 5, 1, rng), 0.999)
    for found in (
        similarity.spectral_change_points(affinity, shortest, 6, rng),
        subspace.vote_peaks(rng.random(40), shortest, 6),
    ):
        assert np.diff([0, *found, 40]).min() >= shortest


def test_time_grids_nest_whatever_the_sampling_rate():
    assert np.array_equal(time_grid(-0.75, 0.75, None), time_grid(-0.7492, 0.7461, None))
    assert 0.12 <= end_margin(1.0, 0.083) <= 0.13
