from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.spatial.distance import cdist

from dynconn.methods.design.clusters import cluster_test
from dynconn.methods.design.effects import expressions, slopes, whole_effect
from dynconn.methods.design.features import feature_tests
from dynconn.methods.design.model import Model
from dynconn.methods.design.resampling import rearrangements, refits, rescaled_bootstrap
from dynconn.methods.design.whole import inner_products, products_of_distances, whole_test
from dynconn.methods.edges import edge_nodes


def confounded(rng, sizes=(9, 21)):
    group = np.repeat([0.0, 1.0], sizes)
    age = 40 + 10 * rng.normal(size=len(group)) + 12 * group
    return Model.of_slope(group, age), group, age


def robust_fit(y, effect, *covariates):
    return sm.OLS(y, np.column_stack([effect, np.ones(len(y)), *covariates])).fit(cov_type="HC2")


@pytest.mark.parametrize("is_score", [False, True])
def test_one_edge_agrees_with_statsmodels(is_score, rng):
    _, effect, age = confounded(rng, (35, 45))
    effect = effect + is_score * rng.normal(size=80)
    model, y = Model.of_slope(effect, age), 0.4 * effect + 0.05 * age + rng.normal(size=80)
    peer = robust_fit(y, effect, age)
    tests, fit = feature_tests(model, y[:, None], 4999, rng), slopes(model, y[:, None])
    whole = whole_test(model, inner_products(model, y[:, None]), 4999, rng)
    assert fit.change[0] == pytest.approx(peer.params[0])
    assert tests.t[0] == pytest.approx(peer.tvalues[0])
    assert whole.statistic == pytest.approx(peer.tvalues[0] ** 2)
    expected = 2 * stats.t.sf(abs(peer.tvalues[0]), peer.df_resid)
    assert [tests.p_value[0], whole.p_value] == pytest.approx([expected] * 2, abs=0.025)
    ends = [fit.change_low[0], fit.change_high[0]]
    assert ends == pytest.approx(peer.conf_int()[0], abs=0.1 * peer.bse[0])


def test_the_plain_cases_are_the_exact_tests_of_scipy(rng):
    a, b = rng.normal(size=(2, 5)) + np.array([[0], [1]])
    groups = replace(Model.of_slope(np.repeat([0, 1], 5)), shuffle_only=True)
    found = feature_tests(groups, np.concatenate([a, b])[:, None], 999, rng)
    peer = stats.ttest_ind(b, a, equal_var=False, method=stats.PermutationMethod())
    assert (found.t[0], found.p_value[0]) == pytest.approx((peer.statistic, peer.pvalue))
    found = feature_tests(Model.of_mean(5), (b - a)[:, None], 999, rng)
    assert found.t[0] == pytest.approx(stats.ttest_rel(b, a).statistic)
    assert found.p_value[0] == pytest.approx(
        stats.permutation_test((b - a,), np.mean, permutation_type="samples").pvalue
    )


def test_each_draw_is_a_refit_of_rearranged_residuals(rng):
    model, group, age = confounded(rng)
    y = (rng.normal(size=30) * (3 - 2 * group) + age)[:, None]
    for draws in [*rearrangements(model, 3, rng), rescaled_bootstrap(model, y, 3, rng)]:
        weights = 1 if draws.spreads is None else draws.spreads**-2
        null = sm.WLS(y[:, 0], sm.add_constant(age), weights).fit()
        ((beta, variance),) = refits(model, y, draws)
        for draw, (sources, factors) in enumerate(zip(draws.sources, draws.factors, strict=True)):
            peer = robust_fit(null.fittedvalues + null.resid[sources] * factors, group, age)
            assert (beta[draw, 0], variance[draw, 0]) == pytest.approx(
                (peer.params[0], peer.bse[0] ** 2)
            )


@given(st.integers(0, 1000), st.floats(1e-6, 1e6))
def test_neither_units_nor_the_covariates_part_matter(seed, scale):
    rng = np.random.default_rng(seed)
    model, _, age = confounded(rng, (5, 7))
    values = rng.normal(size=(12, 4))
    changed = scale * (values + 100 + np.outer(age, rng.normal(size=4)))
    first, second = (
        feature_tests(model, own, 49, np.random.default_rng(0)) for own in (values, changed)
    )
    assert second.t == pytest.approx(first.t)
    assert second.p_value == pytest.approx(first.p_value)


def test_distances_give_the_test_of_the_coordinates(rng):
    model, values = confounded(rng)[0], rng.normal(size=(30, 8))
    direct, indirect = (
        whole_test(model, products, 199, np.random.default_rng(0))
        for products in (
            inner_products(model, values),
            products_of_distances(cdist(values, values)),
        )
    )
    assert indirect == pytest.approx(direct)


def test_the_level_holds_with_a_confound_and_a_small_group_that_varies_more(rng):
    p_values = []
    for _ in range(100):
        model, group, age = confounded(rng, (8, 24))
        noise = rng.gamma(4, size=(32, 45)) - 4
        values = noise * (2.5 - 1.5 * group)[:, None] + np.outer(age, rng.normal(size=45))
        edges = feature_tests(model, values, 39, rng, edge_nodes(10))
        whole = whole_test(model, inner_products(model, values), 39, rng)
        p_values.append([whole.p_value, edges.p_value.min(), edges.p_component.min()])
    assert (np.mean(np.array(p_values) <= 0.05, axis=0) <= 0.08).all()


def test_components_are_those_of_networkx_and_find_a_widespread_effect(rng):
    first, second = ends = edge_nodes(20)
    planted = second < 12
    values = rng.normal(size=(20, 190)) + 0.6 * planted
    found = feature_tests(Model.of_mean(20), values, 199, rng, ends)
    passing = stats.ttest_1samp(values, 0).pvalue < 0.01
    rising = passing & (found.t > 0)
    graph = nx.Graph(list(zip(first[rising], second[rising], strict=True)))
    largest = max(nx.connected_components(graph), key=len)
    assert ((found.component == 1) == rising & np.isin(first, list(largest))).all()
    assert ((found.component > 0) == passing).all()
    by_component, by_maximum = (
        planted[p <= 0.05].sum() for p in (found.p_component, found.p_value)
    )
    assert by_component > 3 * by_maximum


def test_a_cluster_covers_the_times_of_an_effect(rng):
    model, group, age = confounded(rng)
    values = rng.normal(size=(30, 24, 10)) + age[:, None, None] * rng.normal(size=(24, 10))
    values[:, 8:14] += 1.3 * group[:, None, None]
    clusters = cluster_test(model, values, 199, rng).clusters
    assert [(own.first, own.last) for own in clusters if own.p_value <= 0.05] == [(8, 13)]


def test_each_time_has_the_statistic_of_its_own_whole_test(rng):
    model, values = confounded(rng)[0], rng.normal(size=(30, 5, 4))
    each = [whole_test(model, inner_products(model, own), 19, rng) for own in values.swapaxes(0, 1)]
    course = cluster_test(model, values, 19, rng)
    assert course.statistic == pytest.approx([own.statistic for own in each])


def test_the_effect_size_is_unbiased_in_many_dimensions_and_its_interval_covers(rng):
    found = []
    for _ in range(40):
        model, group, age = confounded(rng)
        values = rng.normal(size=(30, 50)) + 0.5 * group[:, None] + age[:, None]
        found.append(whole_effect(model, inner_products(model, values)))
    size, low, high = np.transpose(found)
    assert size.mean() == pytest.approx(0.5, abs=0.04)
    assert np.mean((low <= 0.5) & (high >= 0.5)) >= 0.9


def test_the_subjects_dots_come_apart_only_where_there_is_an_effect(rng):
    gaps = {0: [], 1: []}
    for shift, _ in np.ndindex(2, 15):
        group = np.repeat([0.0, 1.0], 10)
        values = rng.normal(size=(20, 200)) + shift * group[:, None] + 50
        dots = expressions(Model.of_slope(group), values @ values.T)
        gaps[shift].append(dots[10:].mean() - dots[:10].mean())
    assert abs(np.mean(gaps[0])) < 0.5 < 10 < np.mean(gaps[1])


def test_what_cannot_be_tested_has_no_p_value(rng):
    group = np.repeat([0.0, 1.0], 4)
    for model in (Model.of_slope(group, 2 * group), Model.of_slope(np.arange(8) == 0)):
        values = rng.normal(size=(8, 3))
        assert np.isnan(feature_tests(model, values, 19, rng).p_value).all()
        assert np.isnan(whole_test(model, values @ values.T, 19, rng).p_value)
    assert (feature_tests(Model.of_slope(group), np.ones((8, 2)), 19, rng).p_value == 1).all()
