import numpy as np
from scipy import stats

from dynconn.methods.permutation import sign_flip_test, smallest_sign_flip_p, tail_probability


def test_exact_sign_flips_agree_with_scipy(rng):
    differences = rng.normal(0.5, 1, 9)
    peer = stats.permutation_test([differences], np.mean, permutation_type="samples").pvalue
    assert np.isclose(sign_flip_test(differences[:, None], 1000, rng)[0], peer)


def test_the_smallest_p_value_is_reached_by_a_unanimous_group(rng):
    assert sign_flip_test(rng.uniform(1, 2, (5, 1)), 1000, rng)[0] == smallest_sign_flip_p(5)


def test_family_wise_error_holds_on_null_data(rng):
    studies = rng.standard_normal((600, 14, 30)) + rng.standard_normal((600, 14, 1))
    errors = [sign_flip_test(study, 199, rng).min() <= 0.05 for study in studies]
    assert 0.025 < np.mean(errors) < 0.075


def test_ties_count_against_the_observation():
    assert tail_probability(0.3, np.array([0.1 + 0.2 - 1e-16, 0.0, 0.1])) == 0.5
