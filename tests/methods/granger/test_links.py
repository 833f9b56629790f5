import numpy as np
import pytest
from scipy import signal, stats

from dynconn.methods.granger.contrasts import comparable_links
from dynconn.methods.granger.directions import by_skew, skew_p_values, stretch_coskews
from dynconn.methods.granger.estimates import Comparison
from dynconn.methods.granger.group import edge_p_values
from dynconn.methods.granger.lagged import standardised
from dynconn.methods.granger.links import find_links
from dynconn.methods.granger.spectrum import run_spectrum

BAND_PASS = signal.butter(4, [0.01, 0.1], "band", fs=0.5, output="sos")


def chain(n_regions, n_volumes, rng, strength=0.4):
    """Series whose neighbours have this partial correlation, and all other pairs none."""
    precision = np.eye(n_regions) - strength * (np.eye(n_regions, k=1) + np.eye(n_regions, k=-1))
    root = np.linalg.cholesky(np.linalg.inv(precision))
    return root @ rng.standard_normal((n_regions, n_volumes))


def links_of(series, leak=0.15):
    return find_links([run_spectrum(standardised(series))], leak)


def neighbours(n_regions):
    return np.diff(np.triu_indices(n_regions, 1), axis=0)[0] == 1


def test_long_white_series_give_the_textbook_partial_correlation(rng):
    series = chain(6, 4000, rng)
    precision = np.linalg.inv(np.cov(series))
    textbook = -precision / np.sqrt(np.outer(np.diag(precision), np.diag(precision)))
    found = links_of(series).partial_correlation
    assert found == pytest.approx(textbook[np.triu_indices(6, 1)], abs=0.015)


@pytest.mark.parametrize("kind", ["slow", "band-passed", "band-passed with gaps"])
def test_p_values_hold_their_level(rng, kind):
    p_values = []
    for _ in range(12):
        memories = np.linspace(0, 0.97, 20)
        series = np.array([signal.lfilter([1], [1, -m], rng.normal(size=400)) for m in memories])
        series = (series if kind == "slow" else signal.sosfiltfilt(BAND_PASS, series))[:, 100:300]
        if "gaps" in kind:
            series[:, rng.choice(200, 15)] = np.nan
        p_values.append(links_of(series).p_value)
    assert 0.015 < np.mean(np.array(p_values) <= 0.05) < 0.06
    assert np.mean(np.array(p_values) <= 0.001) < 0.003


def any_link(series):
    return (stats.false_discovery_control(links_of(series).p_value) <= 0.05).any()


@pytest.mark.parametrize("n_regions", [20, 60])
def test_confounds_that_were_removed_beforehand_make_no_links(rng, n_regions):
    false = 0
    for _ in range(20):
        both = signal.sosfiltfilt(BAND_PASS, rng.normal(size=(n_regions + 28, 376)))[:, 100:276]
        series, confounds = both[:n_regions], both[n_regions:]
        false += any_link(series - series @ np.linalg.pinv(confounds) @ confounds)
    assert false <= 2


def test_a_short_filtered_run_of_many_regions_makes_no_links(rng):
    passed = abs(np.fft.rfftfreq(40, 2) - 0.055) < 0.044
    runs = np.fft.irfft(np.fft.rfft(rng.normal(size=(20, 150, 40))) * passed)
    assert sum(map(any_link, runs)) <= 3


def test_links_are_found_among_more_regions_than_volumes(rng):
    series = signal.lfilter([1], [1, -0.4], chain(200, 176, rng) + rng.standard_normal(176))
    found = stats.false_discovery_control(links_of(series).p_value) <= 0.05
    assert found[neighbours(200)].mean() > 0.6
    assert neighbours(200)[found].mean() > 0.93


def test_two_causes_of_one_effect_are_not_linked(rng):
    series = rng.standard_normal((3, 1000))
    series[2] += series[0] + series[1]
    links = links_of(series)
    assert links.partial_correlation[0] < -0.4
    assert (links.p_value <= 0.01).tolist() == [False, True, True]


def test_removing_the_global_signal_makes_no_links(rng):
    series = rng.standard_normal((12, 2000))
    series[1] += series[0]
    p_values = links_of(series - series.mean(axis=0)).p_value
    assert np.flatnonzero(stats.false_discovery_control(p_values) <= 0.05).tolist() == [0]


def test_noise_does_not_make_an_indirect_path_a_link(rng):
    series = chain(3, 20_000, rng, 0.5) + 0.35 * rng.standard_normal((3, 20_000))
    assert links_of(series, leak=0).p_value[1] < 1e-4
    assert links_of(series).p_value[1] > 0.05


@pytest.mark.parametrize("sign", [1, -1, 0])
def test_only_a_positive_skew_gives_a_direction(rng, sign):
    series = sign * rng.exponential(size=(3, 3000)) if sign else rng.standard_normal((3, 3000))
    series[0] += 0.6 * series[1]
    series[2] += 0.6 * series[0]
    coskews, linked = stretch_coskews(standardised(series), 3000), np.zeros((3, 3), bool)
    linked[0, 1:] = linked[1:, 0] = True
    found = by_skew(coskews.mean(axis=0), skew_p_values(coskews), linked, 0.05)
    assert np.argwhere(found).tolist() == ([[0, 2], [1, 0]] if sign > 0 else [])


@pytest.mark.parametrize(
    ("band", "kind", "verdict"),
    [(0.1, "low", "filtered"), ([0.125, 0.155], "stop", "calibrated"), (0.003, "high", "valid")],
)
def test_lagged_tests_hold_their_level_or_are_withheld(rng, band, kind, verdict):
    series = signal.lfilter([1], [1, -0.7], rng.standard_normal((40, 700)))
    series = signal.sosfiltfilt(signal.butter(2, band, kind, fs=0.5, output="sos"), series)
    comparison = Comparison([standardised(series[:, 100:600])], np.arange(40), 5, None)
    p_values = comparison.pairwise_tests().p_value[~np.eye(40, dtype=bool)]
    assert comparison.validity.lagged_tests == verdict
    assert np.isnan(p_values).all() if kind == "low" else 0.02 < np.mean(p_values <= 0.05) < 0.07


@pytest.mark.parametrize("kind", ["restless stretch", "spikes", "cut after filtering"])
def test_bursts_in_all_regions_make_no_links_and_no_lagged_test(rng, kind):
    p_values = []
    for _ in range(6):
        series = signal.lfilter([1], [1, -0.6], rng.standard_normal((20, 250)))
        if kind == "restless stretch":
            series[:, 100:150] *= 3
        elif kind == "spikes":
            series[:, [60, 170]] += 8 * rng.standard_normal((20, 2))
        else:
            series = np.delete(signal.sosfiltfilt(BAND_PASS, series), rng.choice(250, 30), axis=1)
        p_values.append(links_of(series).p_value)
        comparison = Comparison([standardised(series)], np.arange(20), 4, None)
        assert comparison.validity.lagged_tests == "bursts"
    assert np.mean(np.array(p_values) <= 0.01) < 0.02


def test_a_bias_that_reversed_time_shares_is_no_edge_of_the_group(rng):
    forward, backward = 0.6 + rng.standard_normal((2, 60, 30))
    forward[:, 0] += 1.5
    assert np.flatnonzero(edge_p_values(forward, backward, 999, rng) <= 0.05).tolist() == [0]


def test_comparable_links_do_not_follow_the_length_of_a_recording(rng):
    lengths = np.repeat([25, 300], 60)
    correlations = np.array([np.corrcoef(chain(30, length, rng)) for length in lengths])
    values = comparable_links(correlations, lengths)
    for own in np.split(values, 2):
        assert own[:, neighbours(30)].mean() == pytest.approx(np.arctanh(0.4), abs=0.02)
        assert abs(own[:, ~neighbours(30)].mean()) < 0.005
