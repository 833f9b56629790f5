import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.stattools import grangercausalitytests
from statsmodels.tsa.vector_ar.var_model import VAR

from dynconn.methods.bold_regression import nuisance_regressors, residuals
from dynconn.methods.granger import ridge
from dynconn.methods.granger.atom_tests import direction_tests
from dynconn.methods.granger.edge_tests import conditional_tests, pairwise_tests
from dynconn.methods.granger.estimates import Comparison
from dynconn.methods.granger.lagged import lagged, standardised
from dynconn.methods.granger.parafac_blocks import Atom
from dynconn.replication.granger_peer import var_p_values
from dynconn.simulate.autoregression import network_series, planted_edges, sparse_network


@pytest.mark.parametrize("n_lags", [1, 4])
def test_the_pairwise_test_equals_statsmodels(rng, n_lags):
    series = 3 + network_series(sparse_network(4, rng), 120, rng)
    ours = pairwise_tests(lagged(series, n_lags))
    for source, target in np.argwhere(~np.eye(4, dtype=bool)):
        theirs = grangercausalitytests(series[[target, source]].T, [n_lags])[n_lags][0]["ssr_ftest"]
        found = ours.f[source, target], ours.p_value[source, target]
        assert found == pytest.approx(theirs[:2], rel=1e-8)


def test_the_conditional_test_is_generalised_least_squares_without_the_source(rng):
    data = lagged(standardised(network_series(sparse_network(8, rng), 90, rng)), 2)
    centred, source, target = data.centred(), 2, 5
    penalty = ridge.PENALTIES[ridge.rotated(data).deviances(np.array([target])).argmin()]
    others = np.delete(centred.past, source, axis=2).reshape(data.n_rows, -1)
    root = np.linalg.cholesky(np.eye(data.n_rows) + others @ others.T / (data.n_rows * penalty))

    def residual(sites):
        design = np.linalg.solve(root, centred.past[..., sites].reshape(data.n_rows, -1))
        return np.linalg.lstsq(design, np.linalg.solve(root, centred.present[:, target]))[1][0]

    wanted = (residual([target]) / residual([target, source]) - 1) * (data.n_rows - 5) / 2
    assert conditional_tests(data).f[source, target] == pytest.approx(wanted)


@pytest.mark.parametrize(
    ("n_nodes", "n_samples", "effect"), [(50, 300, 0), (50, 300, 1), (120, 100, 0)]
)
def test_ridge_p_values_hold_their_level(rng, n_nodes, n_samples, effect):
    p_values = []
    for _ in range(6):
        truth = sparse_network(n_nodes, rng, effect)
        series = standardised(network_series(truth, n_samples, rng))
        tests = Comparison([series], np.arange(n_nodes), 3).ridge().tests
        p_values += [*tests.p_value[~planted_edges(truth) & ~np.eye(n_nodes, dtype=bool)]]
    assert 0.035 < np.mean(np.array(p_values) <= 0.05) < 0.06
    assert np.mean(np.array(p_values) <= 0.001) < 0.002


def test_real_regions_shifted_against_each_other_give_few_edges(rng, real_data):
    regions = pd.read_csv(real_data / "nitime-fmri/fmri_timeseries.csv").to_numpy().T[3:]
    shares, drifts = [], nuisance_regressors(np.empty((250, 0)), 0.008, 1.89)
    for _ in range(20):
        shifts = rng.permutation(np.arange(28) * 250 // 28)
        shifted = np.array(list(map(np.roll, regions, shifts)))
        series = standardised(residuals(shifted, drifts, np.ones(250, bool)))
        tests = Comparison([series], np.arange(28), 5, regressors=[drifts]).ridge_tests()
        shares.append(np.mean(tests.p_value[~np.eye(28, dtype=bool)] <= 0.05))
    assert np.mean(shares) < 0.08


def test_an_atoms_held_out_test_holds_its_level(rng):
    atom = Atom(np.array([0.6, 0.8, 0, 0]), np.array([0, 0, 0.8, 0.6]), np.array([0.8, 0.6]))
    series = network_series(0.9 * np.eye(4)[None], 48_000, rng, shared=0.4)
    drifts, good = nuisance_regressors(np.empty((160, 0)), 0.008, 2), np.ones(160, bool)
    runs = (residuals(part, drifts, good) for part in np.split(series, 300, axis=1))
    p_values = [direction_tests(atom, [run], 40, rng) for run in runs]
    assert 0.02 < np.mean(np.array(p_values) <= 0.05) < 0.07


def test_the_peer_gives_the_p_values_of_test_causality(rng):
    series = network_series(sparse_network(4, rng), 100, rng)
    theirs = VAR(series.T).fit(2).test_causality(caused=1, causing=3).pvalue
    assert var_p_values(series, 2)[3, 1] == pytest.approx(theirs)
