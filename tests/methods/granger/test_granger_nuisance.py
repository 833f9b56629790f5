import numpy as np
import pytest
from scipy.linalg import toeplitz
from scipy.signal import butter, filtfilt

from dynconn.methods.bold_regression import nuisance_regressors
from dynconn.methods.granger.bias import estimate_bias
from dynconn.methods.granger.edge_tests import conditional_tests, pairwise_tests
from dynconn.methods.granger.lagged import lagged, predictable
from dynconn.methods.granger.nuisance import lagged_nuisance
from dynconn.simulate.autoregression import network_series, sparse_network

DRIFTS = nuisance_regressors(np.empty((300, 0)), 0.008, 2.0)


def test_the_tests_do_not_depend_on_how_much_of_a_confound_each_run_holds(rng):
    runs = np.split(network_series(sparse_network(5, rng), 240, rng), [100], axis=1)
    runs[0][:, 40:43] = np.nan
    confounds = [rng.standard_normal((run.shape[1], 3)) * [1e-4, 1, 1e4] for run in runs]
    moved = [
        run + 7 * number + rng.standard_normal((5, 3)) @ (own / own.std(axis=0)).T
        for number, (run, own) in enumerate(zip(runs, confounds, strict=True))
    ]
    nuisance, pairs = lagged_nuisance(runs, confounds, 2), ~np.eye(5, dtype=bool)
    assert nuisance.n_terms == 2 * (1 + 3 * 3)
    for test in (pairwise_tests, conditional_tests):
        first, second = (test(lagged(each, 2), nuisance=nuisance).f for each in (runs, moved))
        assert first[pairs] == pytest.approx(second[pairs])


def test_the_mixing_sums_the_projection_by_distance_in_time(rng):
    run = rng.standard_normal((1, 300))
    run[:, [50, 120, 121]] = np.nan
    nuisance, times = lagged_nuisance([run], [DRIFTS], 2), predictable(run, 2)
    projection, distances = nuisance.basis @ nuisance.basis.T, times[:, None] - times
    assert nuisance.mixing == pytest.approx([projection[distances == h].sum() for h in range(300)])


def test_the_bias_is_the_mean_product_of_the_past_with_the_true_innovations(rng):
    innovations = rng.standard_normal((400, 300))
    series = innovations @ np.triu(toeplitz(0.7 ** np.arange(300)))
    nuisance = lagged_nuisance([series], [DRIFTS], 1)
    left = nuisance.removed_from(lagged(series, 1))
    products = (left.past[:, 0] * innovations.T[1:]).sum(axis=0)
    bias = estimate_bias(left, nuisance)
    assert products.mean() < -20
    assert np.mean(bias.leaks * np.diag(bias.covariance)) == pytest.approx(products.mean(), rel=0.1)


def test_repeated_and_filtered_series_still_give_p_values(rng):
    series = filtfilt(*butter(5, 0.2), rng.standard_normal((6, 300)))
    series[1] = series[0]
    nuisance = lagged_nuisance([series], [DRIFTS], 8)
    for test in (pairwise_tests, conditional_tests):
        assert np.isfinite(test(lagged(series, 8), nuisance=nuisance).p_value).all()
