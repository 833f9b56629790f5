from itertools import product

import numpy as np
import pytest
from scipy import stats
from scipy.spatial.distance import pdist, squareform
from statsmodels.stats.multitest import multipletests

from dynconn.methods.contrast import effects
from dynconn.methods.contrast.design import Design
from dynconn.methods.contrast.distance_tests import (
    anova_on_distances,
    dispersion_test,
    location_test,
)
from dynconn.methods.contrast.edge_tests import lobe_connectivity
from dynconn.methods.design.features import feature_tests
from dynconn.methods.design.model import Model
from dynconn.methods.design.multiplicity import holm
from dynconn.methods.edges import to_edges
from dynconn.methods.graphs.distances import pairwise_distances
from dynconn.simulate.graphs import study_networks


def layout(first, second, paired):
    points = np.concatenate([first, second]).reshape(len(first) + len(second), -1)
    design = Design(np.arange(len(first)), np.arange(len(first), len(points)), paired)
    return squareform(pdist(points)), design


def model_of(design):
    if design.paired:
        return Model.of_mean(len(design.a))
    return Model(
        np.repeat([0.0, 1], [len(design.a), len(design.b)]), np.ones((design.b[-1] + 1, 1)), True
    )


@pytest.mark.parametrize("paired", [True, False])
def test_on_one_variable_the_location_test_is_the_exact_t_test(rng, paired):
    first, second = rng.normal(0, 1, 6), rng.normal(1, 2, 6 if paired else 4)

    def squared_t(a, b, axis=0):
        if paired:
            return stats.ttest_rel(a, b, axis=axis).statistic ** 2
        return stats.ttest_ind(a, b, axis=axis, equal_var=False).statistic ** 2

    kind = "samples" if paired else "independent"
    exact = stats.permutation_test(
        (first, second), squared_t, permutation_type=kind, alternative="greater"
    )
    distances, design = layout(first, second, paired)
    assert location_test(distances, design, 999, rng) == pytest.approx(
        (exact.statistic, exact.pvalue)
    )


def test_the_paired_dispersion_test_equals_swapping_labels_by_hand(rng):
    points = rng.standard_normal((2, 6, 3)) * [[[1]], [[2]]]
    values = []
    for swaps in product([0, 1], repeat=6):
        first, second = points[swaps, range(6)], points[1 - np.array(swaps), range(6)]
        values.append(pdist(second).mean() - pdist(first).mean())
    expected = values[0], np.mean(np.abs(values) >= abs(values[0]) - 1e-12)
    assert dispersion_test(*layout(*points, True), 999, rng) == pytest.approx(expected)


def test_anova_is_scipys(rng):
    first, second = rng.standard_normal((6, 3)), rng.standard_normal((8, 3))
    expected = stats.f_oneway(pdist(first), pdist(second))
    assert anova_on_distances(*layout(first, second, False)) == pytest.approx(tuple(expected))


@pytest.mark.parametrize("paired", [True, False])
def test_null_studies_are_rejected_2_to_8_percent_of_the_time(rng, paired):
    design, p_values = Design(np.arange(10), np.arange(10, 20), paired), []
    for _ in range(600):
        networks = study_networks(10, 8, paired, 0, rng)
        matrices = [pairwise_distances(networks, name) for name in ("matrix", "spectral")]
        tests = product([location_test, dispersion_test], matrices)
        own = [test(matrix, design, 99, rng).p_value for test, matrix in tests]
        edges = to_edges(networks[10:] - networks[:10] if paired else networks)
        p_values.append([*own, feature_tests(model_of(design), edges, 99, rng).p_value.min()])
    np.testing.assert_allclose((np.array(p_values) <= 0.05).mean(axis=0), 0.05, atol=0.03)


@pytest.mark.parametrize("paired", [True, False])
def test_each_test_finds_its_own_kind_of_difference_only(rng, paired):
    first, second = rng.standard_normal((2, 14, 20))
    shifted, spread = layout(first, second + 0.8, paired), layout(first, 1.6 * second, paired)
    assert (
        location_test(*shifted, 999, rng).p_value
        < 0.01
        < dispersion_test(*shifted, 999, rng).p_value
    )
    assert (
        dispersion_test(*spread, 999, rng).p_value < 0.01 < location_test(*spread, 999, rng).p_value
    )


@pytest.mark.parametrize(("n_a", "n_b", "paired"), [(4, 4, True), (3, 3, False), (2, 4, False)])
def test_the_clearest_difference_gives_the_smallest_p(rng, n_a, n_b, paired):
    distances, design = layout(rng.random(n_a), 99 + rng.random(n_b), paired)
    assert location_test(distances, design, 999, rng).p_value == pytest.approx(
        model_of(design).smallest_p
    )


@pytest.mark.parametrize("paired", [True, False])
def test_equal_networks_give_p_one(rng, paired):
    equal = layout(np.zeros(4), np.zeros(4), paired)
    assert [test(*equal, 99, rng).p_value for test in (location_test, dispersion_test)] == [1, 1]


@pytest.mark.parametrize("paired", [True, False])
def test_effect_sizes_are_centred_on_the_truth_and_their_intervals_cover_it(rng, paired):
    shifts, ratios = [], []
    for first, second in rng.standard_normal((60, 2, 10, 30)):
        shifts.append(effects.location_effect(*layout(first, second + 0.6, paired)))
        ratios.append(effects.dispersion_effect(*layout(first, 1.3 * second, paired)))
    for found, truth in ((shifts, 0.6), (ratios, 1.3)):
        size, low, high = np.transpose(found)
        assert size.mean() == pytest.approx(truth, abs=0.03)
        assert np.mean((low <= truth) & (truth <= high)) >= 0.88
        assert np.median(high - low) < 0.7


def test_holm_agrees_with_statsmodels_and_skips_missing_values(rng):
    p_values = rng.random(7) ** 3
    expected = [np.nan, *multipletests(p_values, method="holm")[1]]
    np.testing.assert_allclose(holm(np.append(np.nan, p_values)), expected)


def test_lobes_average_absolute_weights_without_the_diagonal():
    network = np.array([[[1, -0.4, 0.1], [-0.4, 1, 0.3], [0.1, 0.3, 1]]])
    means = lobe_connectivity(network, ["frontal", "frontal", "occipital"])
    expected = {("frontal", "frontal"): 0.4, ("frontal", "occipital"): 0.2}
    assert {key: value.item() for key, value in means.items()} == pytest.approx(expected)
