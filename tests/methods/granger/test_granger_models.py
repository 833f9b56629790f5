import numpy as np
import pytest
from statsmodels.tsa.vector_ar.var_model import VAR

from dynconn.methods.granger import ridge, t_product
from dynconn.methods.granger import t_algebra as ta
from dynconn.methods.granger.estimates import Comparison
from dynconn.methods.granger.lagged import lagged, standardised
from dynconn.methods.granger.model import edge_weights, fit_own_past
from dynconn.methods.granger.pairwise import fit_best_pairs
from dynconn.methods.granger.parafac_search import ParafacSearch
from dynconn.methods.granger.regions import unplaced_regions
from dynconn.methods.head.cortex import template_cortex
from dynconn.methods.head.mesh import unit
from dynconn.replication.distance_claims import area_under_curve
from dynconn.simulate.autoregression import network_series, planted_edges, sparse_network
from dynconn.simulate.driven_patches import patches, planted_truth, simulate_patches


def network(rng, n_nodes, n_samples, n_lags=2):
    truth = sparse_network(n_nodes, rng, n_lags=n_lags)
    return truth, standardised(network_series(truth, n_samples, rng))


def least_squares(design, response):
    design = np.column_stack([np.ones(len(design)), design])
    return design @ np.linalg.lstsq(design, response)[0]


def test_no_row_spans_two_runs_or_a_missing_volume():
    first = np.array([[0, 1, 2, np.nan, 4, 5, 6, 7]])
    data = lagged([first, np.array([[10.0, 11, 12]])], 2)
    assert data.present[:, 0].tolist() == [2, 6, 7, 12]
    assert data.past[..., 0].tolist() == [[1, 0], [5, 4], [6, 5], [11, 10]]


@pytest.mark.parametrize("method", ["ridge", "pairwise", "t_product", "parafac"])
def test_where_only_a_drives_b_every_method_points_from_a_to_b(rng, method):
    truth = 0.3 * np.eye(4)[None]
    truth[0, 0, 1] = 0.7
    comparison = Comparison([standardised(network_series(truth, 600, rng))], np.arange(4), 2, None)
    estimate = getattr(comparison, method)(*[ParafacSearch(1)] * (method == "parafac"))
    weights = edge_weights(estimate.coefficients) * (1 - np.eye(4))
    assert np.unravel_index(weights.argmax(), weights.shape) == (0, 1)
    assert weights[0, 1] > 1.5 * weights[1, 0]


@pytest.mark.parametrize(("n_nodes", "n_samples"), [(5, 80), (30, 40)])
def test_ridge_solves_its_normal_equations(rng, n_nodes, n_samples):
    data = lagged(network(rng, n_nodes, n_samples)[1], 2)
    centred, found = data.centred(), ridge.fit_ridge(data, 0.3).coefficients()
    past = centred.past.reshape(data.n_rows, -1)
    for target in range(n_nodes):
        penalties = np.tile(np.arange(n_nodes) != target, 2) * 0.3 * data.n_rows
        wanted = np.linalg.solve(past.T @ past + np.diag(penalties), past.T @ centred.present)
        assert np.allclose(found[..., target].ravel(), wanted[:, target])


def test_ridge_runs_from_statsmodels_var_to_no_cross_terms(rng):
    series = network(rng, 6, 200)[1]
    data, theirs = lagged(series, 2), VAR(series.T).fit(2)
    assert np.allclose(ridge.fit_ridge(data, 1e-9).predict(data.past), theirs.fittedvalues)
    alone = fit_own_past(data).predict(data.past)
    assert np.allclose(ridge.fit_ridge(data, 1e12).predict(data.past), alone)
    assert np.allclose(alone[:, 3], least_squares(data.past[..., 3], data.present[:, 3]))


def test_the_fast_cross_validations_equal_refitting(rng):
    data = lagged(network(rng, 70, 60)[1], 2)

    def refitted(fit, value):
        return [fit(seen, value).errors(unseen) for seen, unseen in data.folds()]

    wanted = np.concatenate(refitted(ridge.fit_ridge, ridge.PENALTIES[12])).mean()
    assert ridge.validation_errors(data)[12] == pytest.approx(wanted)
    errors = [
        np.concatenate(refitted(t_product.fit_t_product, s)).sum() for s in t_product.SHRINKAGES
    ]
    assert t_product.choose_shrinkage(data) == t_product.SHRINKAGES[np.argmin(errors)]


def test_the_t_product_method_loses_nothing_in_the_span_of_the_data(rng, monkeypatch):
    data, shrinkage = (
        lagged(np.split(network(rng, 40, 30)[1], 2, axis=1), 3),
        t_product.SHRINKAGES[9],
    )
    reduced = t_product.fit_t_product(data, shrinkage).coefficients()
    monkeypatch.setattr(t_product, "_span", lambda _: np.eye(40))
    assert np.allclose(reduced, t_product.fit_t_product(data, shrinkage).coefficients())


def test_the_t_product_method_is_equation_5_20(rng):
    n_nodes, data = 5, lagged(network(rng, 5, 200)[1], 3)
    tensor = t_product.covariances(data.centred())
    assert np.allclose(
        tensor[0, 1, 2], np.cov(data.past[:, 1, 0], data.present[:, 1], ddof=0)[0, 1]
    )
    u, d, v = ta.t_svd(ta.circulant_embedding(tensor[..., :-1]))
    weight, alpha, squares = 0.7 * n_nodes, 0.2, ta.to_faces(d).real ** 2
    root = np.sqrt(n_nodes**2 + 4 * weight * alpha * (n_nodes * squares + weight * (1 - alpha)))
    shrunk = ta.from_faces(np.sqrt((root - n_nodes) / (2 * weight * alpha)) * np.eye(n_nodes), 6)
    inverse = ta.t_product(ta.t_product(v, ta.t_inverse(shrunk)), ta.t_transpose(u))
    wanted = ta.t_product(inverse, ta.circulant_embedding(tensor[..., 1:]))[..., :3]
    found = t_product.fit_t_product(data, t_product.Shrinkage(0.7, alpha)).coefficients()
    assert np.allclose(found, wanted.transpose(2, 0, 1), atol=1e-7)


def test_the_preconditioned_solve_reaches_the_yule_walker_solution(rng):
    series = network(rng, 6, 5000)[1]
    wanted = VAR(series.T).fit(2).coefs.transpose(0, 2, 1)
    assert np.allclose(t_product.solve_exactly(lagged(series, 2)), wanted, atol=5e-3)


def test_the_pairwise_model_is_the_best_bivariate_regression(rng):
    data = lagged(network(rng, 5, 200)[1], 2)
    fits = [
        least_squares(data.past[..., [0, source]].reshape(-1, 4), data.present[:, 0])
        for source in range(1, 5)
    ]
    best = min(fits, key=lambda fit: np.var(data.present[:, 0] - fit))
    assert np.allclose(fit_best_pairs(data, np.arange(5)).predict(data.past)[:, 0], best)


def test_region_sums_and_strengths_equal_those_of_the_full_tensor(rng):
    model = ridge.fit_ridge(lagged(network(rng, 6, 100)[1], 2), 0.1)
    tensor, regions = model.coefficients(), np.array([0, 0, 1, 1, 1, 2])
    summed = model.between_regions(regions)
    assert np.allclose(summed[:, 0, 1], tensor[:, :2, 2:5].sum(axis=1).mean(axis=1))
    assert np.allclose(summed[:, 1, 1], tensor[:, 2:5, 2:5].sum(axis=1).mean(axis=1))
    squares = (tensor**2).sum(axis=0) * (1 - np.eye(6))
    assert np.allclose(model.strengths(), np.sqrt([squares.sum(axis=1), squares.sum(axis=0)]))


@pytest.mark.parametrize("rule", ["cv", "bic"])
def test_the_planted_number_of_lags_is_chosen(rng, rule):
    series = network(rng, 10, 1000, n_lags=3)[1]
    assert Comparison([series], np.arange(10), 6, rule).n_lags == 3


def test_the_held_out_volumes_take_no_part_in_any_choice(rng):
    series = network(rng, 8, 200)[1]
    spoilt = np.hstack([series[:, :-49], 5 * rng.standard_normal((8, 49))])
    choices = [
        (each.lag_scores.tolist(), each.ridge().chosen, each.t_product().chosen)
        for each in (Comparison([data], np.arange(8), 4) for data in (series, spoilt))
    ]
    assert choices[0] == choices[1]


def test_ridge_has_an_edge_auc_of_95_percent_with_50_nodes_and_300_samples(rng):
    for _ in range(3):
        truth, series = network(rng, 50, 300)
        weights = edge_weights(Comparison([series], np.arange(50), 4).ridge().coefficients)
        planted = planted_edges(truth)
        absent = ~planted & ~np.eye(50, dtype=bool)
        assert area_under_curve(weights[planted], weights[absent]) >= 0.95


def test_parafac_recovers_three_senders_and_receivers_within_its_constraints(rng):
    cortex = template_cortex(324)
    series = standardised(simulate_patches(cortex, 400, 1.0, rng))
    search = ParafacSearch(laplacian=cortex.laplacian(), own_lags=1)
    found = Comparison([series], cortex.hemispheres, 3, None).parafac(search).atoms
    for end in ("sender", "receiver"):
        maps = np.array([getattr(atom, end) for atom, _, _ in found])
        assert maps.min() >= 0
        assert np.allclose(maps @ maps.T, np.eye(3))
    for sender, receiver, pair in zip(*patches(cortex), planted_truth(1)["atoms"], strict=True):
        atom, forward, reverse = max(found, key=lambda entry: entry[0].receiver @ receiver)
        assert min(atom.sender @ unit(sender), atom.receiver @ unit(receiver)) > 0.8
        assert atom.lags @ unit(np.array(pair["lags"])) > 0.9
        assert forward < min(0.01, reverse)


def test_sites_without_places_are_grouped_by_what_is_known(rng):
    groups = np.arange(420) % 20
    series = rng.standard_normal((20, 50))[groups] + 0.2 * rng.standard_normal((420, 50))
    found, how = unplaced_regions(series, None)
    assert (how, len(set(zip(found, groups, strict=True)))) == ("clusters", 20)
    assert unplaced_regions(series[:30], None)[1] == "sites"
