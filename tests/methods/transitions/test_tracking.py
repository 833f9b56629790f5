import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import subspace_angles

from dynconn.methods.transitions.detection import Signal, track
from dynconn.methods.transitions.tracking import CAUSAL, METHODS, AlarmRule, TransitionTracker
from dynconn.settings.analyses.transitions import TrackerSettings
from dynconn.simulate.scalp import pink_noise, rhythm

SFREQ = 200


@pytest.fixture(scope="module")
def signals():
    """Sixteen well-separated sources, whose mixing changes at 20 s."""
    rng = np.random.default_rng(1)
    mixings = np.linalg.qr(rng.standard_normal((2, 16, 16))).Q * 0.6 ** np.arange(16)
    return np.hstack(mixings @ rng.standard_normal((2, 16, 20 * SFREQ)))[:, : 26 * SFREQ]


def flat(parts):
    return np.hstack([[p.times, *(own[name] for own in p[1:] for name in CAUSAL)] for p in parts])


@given(cuts=st.lists(st.integers(0, 26 * SFREQ), max_size=40))
def test_packet_sizes_do_not_matter(signals, cuts):
    tracker = TransitionTracker(SFREQ)
    parts = [tracker.push(packet) for packet in np.split(signals, sorted(cuts), axis=1)]
    np.testing.assert_allclose(
        flat(parts), flat([TransitionTracker(SFREQ).push(signals)]), rtol=1e-9
    )


def test_sample_by_sample_scores_never_depend_on_what_follows(signals):
    tracker = TransitionTracker(SFREQ)
    early = flat([tracker.push(sample[:, None]) for sample in signals.T[: 21 * SFREQ]])
    whole = flat([TransitionTracker(SFREQ).push(signals)])
    np.testing.assert_allclose(early, whole[:, whole[0] <= 21], rtol=1e-9)


def test_the_first_scores_follow_their_definitions(signals):
    scores = TransitionTracker(SFREQ).push(signals)
    pairs = [np.linalg.eigh(np.cov(signals[:, start : start + 400])) for start in (0, 400)]
    angles = subspace_angles(*(vectors[:, -8:-4] for _, vectors in pairs))
    responses = [values[-8] * np.abs(vectors[:, -8]) for values, vectors in pairs]
    assert scores.times[0] == 4
    assert scores.scores["invariant_space"][0] == pytest.approx(np.degrees(np.sort(angles)[1]))
    assert scores.scores["crv"][0] == pytest.approx(np.linalg.norm(responses[0] - responses[1]))


@pytest.mark.parametrize("method", METHODS)
def test_a_clear_change_sounds_an_alarm_after_it_and_is_dated_near_it(signals, method):
    own = track(Signal.of(signals, SFREQ), TransitionTracker(SFREQ, threshold=8))[method]
    (alarm,) = own.times[own.found]
    assert 20 < alarm <= 23
    assert own.transitions == pytest.approx([20], abs=2)


def test_a_stream_may_start_flat_and_have_a_lower_rank(signals):
    referenced = signals - signals.mean(axis=0)
    scores = TransitionTracker(SFREQ).push(np.hstack([np.zeros((16, 4 * SFREQ)), referenced]))
    assert len(scores.times) > 40
    assert np.isfinite(list(scores.scores.values())).all()


def test_alarms_wait_for_a_baseline_and_pause(rng):
    scores = rng.uniform(1, 2, 60)
    scores[[5, 30, 33, 50]] = 9
    rule = AlarmRule(step=1, threshold=4, pause=5)
    assert np.flatnonzero([rule.judge(score)[1] for score in scores]).tolist() == [30, 50]


def test_the_trackers_defaults_are_the_workflows(signals):
    configured = TransitionTracker(SFREQ, **TrackerSettings(window=2).model_dump())
    np.testing.assert_array_equal(
        flat([configured.push(signals)]), flat([TransitionTracker(SFREQ).push(signals)])
    )


def shift_alarms(values, **options):
    own = track(Signal.of(values, SFREQ), TransitionTracker(SFREQ, **options))["power_shift"]
    return own.times[own.found]


@pytest.fixture
def background(rng):
    return rng.standard_normal((12, 12)) @ pink_noise(12, 100 * SFREQ, SFREQ, rng)


def test_a_rhythm_that_comes_and_goes_shifts_the_power_once_each_way(background, rng):
    span = slice(30 * SFREQ, 60 * SFREQ)
    background[:3, span] += 6 * rhythm(10, 1, 30 * SFREQ, SFREQ, rng)
    alarms = shift_alarms(background)
    np.testing.assert_allclose(alarms, [35, 65], atol=3)
    np.testing.assert_array_equal(shift_alarms(1e-6 * background[::-1]), alarms)


def test_a_brief_artefact_a_dead_channel_and_steady_noise_shift_nothing(background):
    background[:, 40 * SFREQ : round(40.5 * SFREQ)] *= 30
    background[0] = 0
    assert shift_alarms(background).size == 0


@pytest.mark.parametrize(("window", "step"), [(0.2, 0.1), (2, 3), (20, 0.5)])
def test_the_power_shift_takes_any_window_and_step(background, window, step):
    background[:6, 60 * SFREQ :] *= 10
    assert (shift_alarms(background, window=window, step=step) > 60).any()
