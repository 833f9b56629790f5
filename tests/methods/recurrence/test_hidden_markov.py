import numpy as np
import pytest
from hmmlearn.hmm import GaussianHMM

from dynconn.methods.recurrence import hmm
from dynconn.methods.recurrence.agreement import matched, share_alike
from dynconn.methods.recurrence.dynamics import dynamics
from dynconn.methods.recurrence.markov import forward_backward


@pytest.fixture
def peer(rng):
    model = GaussianHMM(3, "tied", random_state=0)
    model.startprob_, model.transmat_ = np.array([0.5, 0.3, 0.2]), 0.85 * np.eye(3) + 0.05
    model.means_, mixing = 1.5 * rng.standard_normal((3, 4)), rng.standard_normal((4, 4))
    model.covars_ = np.eye(4) + mixing @ mixing.T / 4
    return model


def observed(values, length):
    count = len(values) // length
    return hmm.Observations(values, np.arange(count).repeat(length), np.tile(range(length), count))


def test_likelihoods_posteriors_and_paths_agree_with_hmmlearn(peer):
    data = observed(peer.sample(200)[0], 50)
    parameters = (peer.means_, peer.covars_[0], peer.startprob_, peer.transmat_)
    model = hmm.Model(*parameters, np.zeros((4, 4)), np.ones(4))
    ours = hmm._expected(model, data, hmm._Grid(data, 64))
    total, posteriors = peer.score_samples(data.values, [50] * 4)
    assert ours.evidence.sum() == pytest.approx(total)
    np.testing.assert_allclose(ours.states, posteriors, atol=1e-9)
    np.testing.assert_array_equal(hmm.decode(model, data), peer.predict(data.values, [50] * 4))


def test_expected_moves_are_those_of_all_paths_and_a_missing_window_tells_nothing(rng):
    likelihoods, start = rng.random((3, 2, 1)), np.array([0.3, 0.7])
    likelihoods[1], steps = 1, np.array([[0.9, 0.1], [0.4, 0.6]])
    first, _, last = likelihoods[..., 0]
    paths = np.einsum("a,a,ab,bc,c->abc", start, first, steps, steps, last)
    found = forward_backward(likelihoods, start, steps, np.ones((3, 1), bool))
    np.testing.assert_allclose(found.moves, (paths.sum(axis=2) + paths.sum(axis=0)) / paths.sum())
    assert found.evidence[1, 0] == pytest.approx(0)


def test_fitting_recovers_the_model_from_poor_labels(peer, rng):
    values, truth = peer.sample(6000)
    labels = np.where(rng.random(6000) < 0.5, truth, rng.integers(3, size=6000))
    model, _ = hmm.fit(observed(values, 600), labels, 3)
    np.testing.assert_allclose(model.transitions, peer.transmat_, atol=0.03)
    np.testing.assert_allclose(model.gains.mean() * model.means, peer.means_, atol=0.15)


def test_centring_does_not_hide_that_subjects_stay_in_different_states(rng):
    shares = np.repeat([0.15, 0.85], 4)
    truth = (np.arange(200) % 40 < 40 * shares[:, None]).astype(int)
    values = 3 * truth[..., None] * [1, 0] + rng.standard_normal((8, 200, 2))
    data = observed((values - values.mean(axis=1, keepdims=True)).reshape(-1, 2), 200)
    naive = (data.values[:, 0] > 0).astype(int)
    path = hmm.decode(hmm.fit(data, naive, 2)[0], data)
    assert share_alike(naive, truth.ravel()) < 0.8
    np.testing.assert_allclose(path.reshape(8, -1).mean(axis=1), shares, atol=0.03)


def test_agreement_ignores_the_names_and_is_zero_by_chance(rng):
    first = rng.integers(3, size=3000)
    renamed, kappa = matched(first, (first + 1) % 3, 3)
    np.testing.assert_array_equal(renamed, first)
    np.testing.assert_allclose(kappa, 1)
    np.testing.assert_allclose(matched(first, rng.permutation(first), 3)[1], 0, atol=0.06)


def test_a_visit_bridges_a_short_gap_but_no_long_one_or_new_stretch():
    states, places = np.array([0, 0, 0, 1, 1, 1, 1]), np.array([0, 1, 4, 5, 20, 21, 22])
    own = dynamics(states, places, np.array([0, 0, 0, 0, 0, 0, 1]), 3)
    np.testing.assert_allclose(own.occupancy, [3 / 7, 4 / 7, 0])
    np.testing.assert_allclose(own.dwell, [5, (1 + 2 + 1) / 3, np.nan])
    assert own.steps.tolist() == [[1, 1, 0], [0, 1, 0], [0, 0, 0]]
