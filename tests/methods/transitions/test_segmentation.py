import numpy as np
import pytest
import ruptures

from dynconn.methods.transitions.detection import Signal, find_transitions
from dynconn.methods.transitions.pelt import pelt, running_sums
from dynconn.methods.transitions.scoring import annotated_transitions, covered_seconds, match
from dynconn.methods.transitions.segmentation import segment
from dynconn.simulate.rest import SFREQ, Blocks, simulate_rest
from dynconn.simulate.scalp import pink_noise


@pytest.mark.parametrize(("penalty", "shortest"), [(4, 2), (8, 7), (20, 3), (1e4, 5)])
def test_pelt_agrees_with_ruptures(rng, penalty, shortest):
    series = np.repeat(rng.standard_normal((14, 3)), rng.integers(3, 70, 14), axis=0)
    series += rng.standard_normal(series.shape)
    splits = pelt(running_sums(series), penalty, shortest)
    exact = ruptures.KernelCPD("linear", shortest).fit(series)
    assert splits.tolist() == (exact.predict(n_bkps=len(splits))[:-1] if len(splits) else [])

    def cost(ends):
        return exact.cost.sum_of_costs(ends) + penalty * len(ends)

    assert cost([*splits, len(series)]) <= cost(exact.predict(pen=penalty)) + 1e-6


def test_a_step_is_a_transition_but_a_slow_drift_of_its_size_is_not(rng):
    noise, ramp = rng.standard_normal((600, 40)), np.linspace(0, 1.5, 600)[:, None]
    assert len(pelt(running_sums(noise + ramp), 3 * 40, 5)) > 0
    assert segment([[noise + ramp]], 5, 30).splits.tolist() == []
    assert segment([[noise + 1.5 * (ramp > 0.5)]], 5, 30).splits.tolist() == [200]


def test_a_steady_kind_of_feature_outweighs_a_restless_one_but_cannot_silence_it(rng):
    steady, restless = rng.standard_normal((200, 2000)), rng.standard_normal((200, 8))
    later = np.arange(200)[:, None] >= 120
    # The step triples the gain; at equal weights that would give a score near 2.
    weak = segment([[restless], [steady + 0.38 * later]], 5, 30)
    assert weak.splits.tolist() == [120]
    assert segment([[restless + 1.5 * later], [steady]], 5, 30).splits.tolist() == [120]
    assert segment([[restless], [steady]], 5, 30).splits.tolist() == []


def recording(effect, seed=3):
    blocks = Blocks(np.array([0.0, 31, 55]), np.array(["rest", "visual", "auditory"]))
    volts = simulate_rest(blocks, 90, effect, np.random.default_rng(seed)).get_data()
    return volts - volts.mean(axis=0)


@pytest.fixture(scope="module")
def volts():
    return recording(effect=1)


def found(values, bad=(), **options):
    signal = Signal(lambda start, stop: values[:, start:stop], values.shape[1], SFREQ, bad)
    return find_transitions(signal, **options).transitions


def test_planted_transitions_are_found_whatever_the_scale_and_channel_order(volts):
    times = found(volts)
    np.testing.assert_allclose(times, [31, 55], atol=1.5)
    np.testing.assert_array_equal(found(1e6 * volts[::-1]), times)


def test_a_drifting_background_alone_gives_hardly_any():
    assert sum(len(found(recording(0, seed))) for seed in range(4)) <= 1


@pytest.mark.parametrize("n_channels", [2, 4, 8])
def test_ten_stationary_minutes_on_few_channels_give_hardly_any(rng, n_channels):
    mixing = rng.standard_normal((n_channels, n_channels))
    assert len(found(mixing @ pink_noise(n_channels, 600 * 128, SFREQ, rng))) <= 2


def test_a_very_sharp_change_counts_once(rng):
    # Gaps in the spectrum keep the invariant space itself steady.
    sizes = np.repeat([1, 0.1, 0.01], [8, 8, 16])
    mixings = np.linalg.qr(rng.standard_normal((4, 32, 32))).Q * sizes
    values = np.hstack(mixings @ rng.standard_normal((4, 32, round(30.3 * SFREQ))))
    np.testing.assert_allclose(found(values), [30.3, 60.6, 90.9], atol=1.5)


def test_a_loose_electrode_a_break_and_a_marked_stretch_are_no_transitions(volts, rng):
    spoilt = volts.copy()
    spoilt[15, 10 * 128 : 22 * 128] += rng.normal(0, 2e-4, 12 * 128)
    spoilt[:, 68 * 128 : 78 * 128] = rng.normal(0, 1e-3, (32, 1280))
    np.testing.assert_allclose(found(spoilt, bad=[(42, 42), (68, 78)]), [31, 55], atol=1.5)


@pytest.mark.parametrize("values", [np.ones((4, 100)), np.zeros((4, 5000))])
def test_a_short_or_flat_recording_has_no_transitions(values):
    assert found(values).size == 0


def test_annotated_transitions_are_the_changes_of_lasting_states():
    marks = [(0, 10, "a"), (10.2, 10, "a"), (20.2, 5, "b"), (30, 29.5, "a"), (7, 0, "beep")]
    assert annotated_transitions(marks, None, 60, 2).tolist() == [20.2, 25.2, 30]
    assert annotated_transitions(marks, ["beep"], 60, 2).tolist() == [7]
    assert annotated_transitions([], None, 60, 2).size == 0


def test_matching_is_one_to_one_and_closest_first():
    partners = match(np.array([8.0, 10.5, 30]), np.array([10.0, 50]), 4)
    np.testing.assert_array_equal(partners, [np.nan, 10, np.nan])
    assert covered_seconds(np.array([2.0, 7, 30]), 4, 32) == 11 + 6
