import numpy as np
import pytest
from scipy import stats

from dynconn.methods.connectivity.evidence import Evidence, gather_evidence
from dynconn.methods.connectivity.verdict import judge, kind_of, lagged_coherence
from dynconn.methods.design.model import Model
from dynconn.methods.design.whole import inner_products, whole_test
from dynconn.methods.states.episodes import scan

N_SUBJECTS = 16
MIXING = np.eye(6) + 0.4 * np.random.default_rng(0).standard_normal((6, 6))


def coefficients(rng, n_trials=40, lagged=0.5, masking=1.0, gain=1.0, evoked=0.0):
    """Node × trial × observation. Sources 0 and 1 are coupled; source 2 is unrelated."""
    sources = rng.standard_normal((6, n_trials, 4, 2)) @ [1, 1j]
    sources[1] = 1j * lagged * sources[0] + np.sqrt(1 - lagged**2) * sources[1]
    sources[2] *= masking
    sources[3:5] += evoked * np.array([1, 1j])[:, None, None]
    return gain * np.einsum("cs,sto->cto", MIXING, sources)


def verdict(rng, paired, **change):
    each = [coefficients(rng, **own) for _ in range(N_SUBJECTS) for own in ({}, change)]
    evidence = Evidence.stack(gather_evidence([own], locked=True) for own in each)
    model = Model.of_mean(N_SUBJECTS) if paired else Model.of_slope(np.arange(len(each)) % 2)

    def test(values):
        values = values[1::2] - values[::2] if paired else values
        return whole_test(model, inner_products(model, values), 199, rng).p_value

    return judge(evidence, test, np.arange(len(each)) // 2 if paired else None)


def test_lagged_coherence_follows_its_formula(rng):
    values = coefficients(rng, n_trials=20_000, lagged=0.8)
    signals = values.reshape(6, -1)
    cross = signals @ signals.conj().T
    powers, (first, second) = np.diag(cross).real, np.triu_indices(6, 1)
    pair = cross[first, second]
    expected = pair.imag**2 / (powers[first] * powers[second] - pair.real**2)
    ours = lagged_coherence(gather_evidence([values], locked=False))[0]
    np.testing.assert_allclose(ours, expected, rtol=0.15, atol=0.002)


@pytest.mark.parametrize("n_trials", [4, 9, 60])
def test_it_is_zero_by_chance_at_any_trial_count_despite_two_evoked_responses(n_trials, rng):
    each = [coefficients(rng, n_trials, lagged=0, evoked=3) for _ in range(200)]
    values = lagged_coherence(gather_evidence(each, locked=True))
    assert abs(values.mean()) < 3 * values.mean(axis=1).std() / np.sqrt(len(each))


@pytest.mark.parametrize("paired", [True, False])
@pytest.mark.parametrize("change", [{"masking": 3}, {"gain": 2}, {"evoked": 2}])
def test_masking_gain_and_evoked_responses_are_activity(paired, change, rng):
    kinds = [kind_of(*verdict(rng, paired, **change), 0.05) for _ in range(12)]
    assert kinds.count("activity") >= 10


@pytest.mark.parametrize("paired", [True, False])
def test_a_change_of_coupling_is_found_and_one_of_trial_count_is_not(paired, rng):
    assert kind_of(*verdict(rng, paired, lagged=0.8), 0.05) in ("coupling", "both")
    p_values = np.array([verdict(rng, paired, n_trials=8) for _ in range(40)])
    assert (p_values <= 0.05).sum(axis=0).max() <= stats.binom.ppf(0.995, 40, 0.05)


def test_three_trials_leave_coupling_untested_and_activity_tested(rng):
    p_coupling, p_activity = verdict(rng, True, n_trials=3, gain=3)
    assert np.isnan(p_coupling) and kind_of(p_coupling, p_activity, 0.05) == "activity"


@pytest.mark.parametrize("n_baseline", [3, 0])
def test_the_scan_finds_each_episode_at_its_own_time(n_baseline, rng):
    parts = [{}] * 4 + [{"lagged": 0.9}] * 3 + [{}] * 3
    subjects = [[coefficients(rng, **own) for own in parts] for _ in range(N_SUBJECTS)]
    evidence = Evidence.stack(gather_evidence(own, locked=True) for own in subjects)
    found = scan(evidence, np.arange(10) < n_baseline, 499, rng)["coupling"]
    assert found.stretches[found.episodes(0.01, 1)].tolist() == [[4, 7]]
