import mne
import numpy as np
import pytest
from scipy import signal

from dynconn.methods.recurrence.agreement import share_alike
from dynconn.methods.recurrence.discovery import find_states
from dynconn.methods.recurrence.rhythms import Surrogates, band_windows, is_plausible, power
from dynconn.methods.recurrence.selection import Candidate, choose
from dynconn.methods.recurrence.states import held_out_states
from dynconn.methods.recurrence.stationarity import Session, describe_and_test
from dynconn.methods.transitions.detection import Signal
from dynconn.simulate.recurring import SFREQ, Pattern, stationary
from dynconn.simulate.scalp import pink_noise
from recurring import planted_eeg

BANDS = [(4, 8), (8, 13)]


def sessions_of(signals, sfreq=SFREQ):
    cut = [band_windows(Signal.of(values, sfreq), 1, BANDS) for values in signals]
    return lambda: [Session.of(rhythms, subject) for subject, rhythms in enumerate(cut)]


@pytest.mark.parametrize("sfreq", [100, 173.6])
def test_windows_hold_each_bands_power_at_its_time_across_chunks(sfreq):
    times = np.arange(round(250 * sfreq)) / sfreq
    waves = [3 * np.sin(2 * np.pi * 10 * times) * (times > 130), np.sin(2 * np.pi * 6 * times)]
    theta, alpha = (
        power(own) / 2 for own in band_windows(Signal.of(np.array(waves), sfreq), 1, BANDS)
    )
    np.testing.assert_allclose(theta[2:-2, 1], 0.5, rtol=0.01)
    np.testing.assert_allclose(alpha[132:-2, 0], 4.5, rtol=0.01)
    assert alpha[1:128].max() < 0.01


def test_surrogates_keep_the_cross_spectra_and_lose_the_bursts(rng):
    values = signal.lfilter([1], [1, -0.5], rng.standard_normal((3, 10_000)))
    values[1] += np.roll(values[0], 2)
    values[:, :2000] *= 4
    rhythms = band_windows(Signal.of(values, SFREQ), 1, BANDS)
    for real, made in zip(rhythms, Surrogates(rhythms).draw(rng), strict=True):
        cross = [np.sum(own @ own.conj().mT, axis=0) for own in (real, made)]
        np.testing.assert_allclose(*cross, rtol=1e-3)
        assert power(made)[:20].mean() < 2 * power(made)[20:].mean()


def test_flat_and_very_loud_windows_are_implausible(rng):
    samples = rng.standard_normal((20, 4, 6))
    samples[3], samples[7] = 0, 30 * samples[7]
    assert np.flatnonzero(~is_plausible([samples])).tolist() == [3, 7]


@pytest.mark.parametrize("count", [2, 4])
def test_a_planted_count_and_its_timeline_are_recovered(rng, count):
    pairs = [(0, 9), (5, 13), (7, 14), (2, 12)]
    patterns = [Pattern(list(pair), (6, 10)[n % 2]) for n, pair in enumerate(pairs[:count])]
    raws, timelines = zip(*planted_eeg(rng, patterns, [8] * 6, seconds=120), strict=True)
    sessions = sessions_of([raw.get_data() for raw in raws])
    found = find_states(sessions, rng, max_states=5, n_surrogates=19)
    truth = np.concatenate([own[50::100] for own in timelines])
    assert (found.n_states, found.test.p_value) == (count, 0.05)
    assert share_alike(found.states, truth) > 0.9
    assert np.mean(found.sliding == found.states) > 0.7


def test_surrogates_of_real_eeg_seldom_have_states(rng, real_data):
    raws = [mne.io.read_raw_edf(real_data / f"arithmetic/0{n}_rest.edf") for n in (1, 3)]
    values = [raw.get_data(range(0, 19, 3), tmax=60) for raw in raws]

    def p_value(signals):
        return describe_and_test(sessions_of(signals, 125), 19, rng)[1].p_value

    nulls = [p_value([stationary(own, rng) for own in values]) for _ in range(12)]
    assert sum(p <= 0.05 for p in nulls) <= 2
    assert 0.3 < np.mean(nulls) < 0.75


def test_held_out_labels_do_not_follow_a_windows_own_noise(rng):
    sessions = sessions_of(pink_noise(32, 9000, SFREQ, rng).reshape(4, 8, -1))
    series, _ = describe_and_test(sessions, 0, rng)
    feature = np.concatenate([own.features[:, 0] for own in series])
    labels = held_out_states(series, (feature > 0).astype(int), 2)
    assert abs(feature[labels == 1].mean() - feature[labels == 0].mean()) < 0.35


def test_the_count_is_the_largest_that_is_stable_and_predicts_better():
    rows = [(2, 0.3, 0.9), (3, 0.5, 0.1), (4, 0.7, 0.8), (5, 0.6, 0.8), (6, 0.8, 0.1)]
    assert choose([Candidate(*row) for row in rows]).n_states == 4
    # As 100 subjects with four planted states gave.
    split = [(4, 2.05, 0.99), (7, 2.33, -0.12), (8, 2.44, 0.85)]
    assert choose([Candidate(*row) for row in split]).n_states == 4
    assert choose([Candidate(2, 0.1, 0.1), Candidate(3, 0.2, 0.3)]).n_states == 3
