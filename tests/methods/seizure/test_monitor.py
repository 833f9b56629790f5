from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

from dynconn.methods.graphs.networks import heat_kernel, laplacian
from dynconn.methods.seizure.baseline import Baseline, finite_median
from dynconn.methods.seizure.monitor import SeizureMonitor, join
from dynconn.methods.seizure.montage import bipolar_montage
from dynconn.methods.seizure.stream import CausalFilter
from dynconn.settings.analyses.seizure import SeizureSettings
from dynconn.simulate import interictal
from dynconn.simulate.patients import CAP_19, make_patient, simulate_recording
from dynconn.simulate.scalp import blink_topography, blinks, rhythm

RATE = 128
ALL = ["graph", "crv", "line_length", "amplitude"]


@cache
def patient():
    return make_patient(np.random.default_rng(3))


def background(seconds):
    noise = interictal.background(
        patient().background, seconds * RATE, RATE, np.random.default_rng(4)
    )
    return 20e-6 * noise.astype(float)


def monitor(sfreq=RATE, channels=CAP_19, **options):
    known = patient().head.electrodes if channels is CAP_19 else None
    return SeizureMonitor(sfreq, channels, known, SeizureSettings(**options))


def with_seizure(eeg, start, stop, size=100e-6):
    times = np.arange((stop - start) * RATE) / RATE
    wave = signal.chirp(times, 6.5, stop - start, 3.5)
    eeg[:, start * RATE : stop * RATE] += size * patient().midline[:, :1] * wave
    return eeg


@cache
def faulty():
    eeg = with_seizure(background(70), 45, 68) + 4e-3
    eeg[:, 25 * RATE : 29 * RATE] = np.nan
    eeg[3, : 8 * RATE] = np.nan
    eeg[5, 30 * RATE :] = 0
    eeg[7, 4000] = np.inf
    return eeg, monitor(detectors=ALL).push(eeg)


@settings(max_examples=8)
@given(st.lists(st.integers(0, 70 * RATE), max_size=60))
def test_packet_sizes_change_nothing(cuts):
    eeg, whole = faulty()
    own = monitor(detectors=ALL)
    parts = join([own.push(part) for part in np.split(eeg, sorted([*cuts, 1, 2]), axis=1)])
    assert whole.alarms[:, 0].any()
    for ours, theirs in zip(parts, whole, strict=True):
        np.testing.assert_allclose(ours, theirs, atol=1e-8)


@pytest.mark.parametrize("second", [17, 31, 58])
def test_later_samples_change_no_earlier_score(second, rng):
    eeg, before = faulty()
    changed = eeg.copy()
    changed[:, second * RATE :] = 1e-3 * rng.standard_normal(changed[:, second * RATE :].shape)
    after, earlier = monitor(detectors=ALL).push(changed), before.times <= second
    np.testing.assert_array_equal(after.scores[earlier], before.scores[earlier])
    assert (after.scores[~earlier][0] != before.scores[~earlier][0]).all()


def test_gaps_have_no_score_and_scoring_resumes():
    _, readings = faulty()
    scored = np.isfinite(readings.scores[:, 0])
    assert readings.times[scored][0] <= 20
    assert list(readings.times[~scored & (readings.times > 20)]) == [27, 28, 29]
    assert not readings.alive[-1, 5]
    assert not readings.alarms[readings.times < 45, 0].any()


def test_scale_offset_and_reference_change_nothing(rng):
    eeg = with_seizure(background(60), 35, 55)
    moved = 1e3 * (eeg + 3e-4 * rng.standard_normal(eeg.shape[1])) + 5
    np.testing.assert_allclose(monitor().push(moved).scores, monitor().push(eeg).scores, atol=1e-5)


def test_a_bipolar_recording_scores_like_its_referential_source():
    eeg, referential = with_seizure(background(60), 35, 55), monitor()
    montage = referential.montage
    bipolar = SeizureMonitor(RATE, montage.names, montage.positions, SeizureSettings())
    expected = referential.push(eeg).scores
    np.testing.assert_allclose(bipolar.push(montage.derive(eeg)).scores, expected, atol=1e-6)


def test_halving_the_rate_barely_moves_the_scores(rng):
    eeg, _ = simulate_recording(patient(), 300, 1, 256, rng)
    fast = monitor(256).push(eeg)
    slow = monitor(128).push(signal.resample_poly(eeg, 1, 2, axis=1))
    graph, crv, line_length = np.nanmean(np.abs(fast.scores - slow.scores), axis=0)
    assert graph < 0.1
    assert line_length < 0.3
    assert crv < 0.6


def test_the_filter_is_a_butterworth_band_pass(rng):
    eeg = rng.standard_normal((2, 2000)) + 100
    sections = np.vstack(
        [
            signal.butter(2, 0.5, "high", fs=200, output="sos"),
            signal.butter(4, 30, fs=200, output="sos"),
        ]
    )
    expected = signal.sosfilt(sections, eeg - eeg[:, :1])
    np.testing.assert_allclose(CausalFilter(200, 2).push(eeg)[0], expected, atol=1e-9)


def test_crv_and_line_length_follow_their_definitions():
    eeg = background(20)
    options = {"detectors": ["crv", "line_length"], "crv_sigma": "window", "crv_two_sided": False}
    own = monitor(**options)
    signals = own.montage.derive(CausalFilter(RATE, 19).push(eeg)[0])
    responses, lengths = [], []
    for start in range(19):
        window = signals[:, start * RATE : (start + 2) * RATE]
        values, vectors = np.linalg.eigh(laplacian(heat_kernel(window)))
        responses.append(np.abs(vectors[:, [-3, -4]]) @ values[[-3, -4]])
        lengths.append(np.abs(np.diff(window)).sum(axis=1))
    distances = np.linalg.norm(np.diff(responses, axis=0), axis=1)
    ratios = [
        distances[-1] / np.exp(np.median(np.log(distances[:14]))),
        np.mean(lengths[-1] / np.median(lengths[:15], axis=0)),
    ]
    np.testing.assert_allclose(own.push(eeg).scores[-1], 20 * np.log10(ratios), atol=1e-6)


def test_a_long_seizure_is_not_swallowed_by_a_short_baseline():
    # The baseline gains 1 dB a minute, so four minutes need a seizure well above the threshold.
    readings = monitor(detectors=["graph"]).push(with_seizure(background(270), 25, 265, 200e-6))
    assert readings.alarms[(readings.times > 40) & (readings.times < 265)].all()


def test_a_lasting_change_becomes_the_baseline():
    levels = Baseline((), 300, 2, 1).push(np.repeat([0.0, 30.0, 0.0], [300, 900, 200]))
    assert levels[300 + 600] < 10
    assert levels[1199] == 30
    assert levels[-1] == 0


@pytest.mark.parametrize("kind", ["pops", "blinks", "muscle", "alpha", "bad reference", "brief"])
def test_what_is_no_seizure_raises_no_alarm(kind, rng):
    eeg, head, n_times = background(90), patient().head, 40 * RATE
    stretch = eeg[:, 40 * RATE : 80 * RATE]
    shaking = 5e-4 * signal.square(2 * np.pi * 4 * np.arange(n_times) / RATE)
    if kind == "pops":
        stretch[CAP_19.index("O1")] += shaking
    elif kind == "bad reference":
        stretch += shaking
    elif kind == "blinks":
        stretch += 2e-4 * blink_topography(head)[:, None] * blinks(n_times, RATE, rng, every=0.8)
    elif kind == "muscle":
        stretch += 2e-4 * interictal.muscle(head, ("T7", "T8", "Fp1"), n_times, RATE, rng)
    elif kind == "alpha":
        stretch += 6e-5 * patient().alpha @ rhythm(10, 3, n_times, RATE, rng)
    else:
        with_seizure(eeg, 40, 45)
    assert not monitor(detectors=["graph"]).push(eeg).alarms.any()


def test_a_seizure_under_muscle_is_found(rng):
    eeg = with_seizure(background(70), 40, 65)
    eeg[:, 40 * RATE :] += 1e-4 * interictal.muscle(
        patient().head, CAP_19[:7], 30 * RATE, RATE, rng
    )
    assert monitor(detectors=["graph"]).push(eeg).alarms.any()


@pytest.mark.parametrize("n_channels", [1, 2, 3, 8])
def test_a_few_unplaced_channels_will_do(n_channels):
    eeg = with_seizure(background(70), 40, 65)[3 : 3 + n_channels]
    readings = monitor(channels=[f"E{index}" for index in range(n_channels)]).push(eeg)
    assert readings.alarms[readings.times > 40, 0].any()
    assert not readings.alarms[readings.times <= 40, 0].any()


def test_mixed_montages_keep_their_pairs_and_pair_the_rest():
    montage = bipolar_montage(["FC1", "Cz-Pz", "FC2", "Fp1-F7"])
    assert montage.names == ["Fp1-F7", "Cz-Pz", "FC1-FC2"]
    assert montage.derive(np.array([[8.0], [4], [2], [1]])).ravel().tolist() == [1, 4, 6]


@pytest.mark.filterwarnings("ignore:All-NaN")
def test_finite_median_is_nanmedian(rng):
    values = np.where(rng.random((200, 6)) < 0.6, np.nan, rng.random((200, 6)))
    np.testing.assert_allclose(finite_median(values), np.nanmedian(values, axis=-1))


@pytest.mark.parametrize(
    "pairs", [["F7-T7", "F8-T8"], ["F7-T7", "T7-P7", "F8-T8", "T8-P8"]], ids=len
)
def test_a_one_sided_seizure_is_found_on_a_few_temporal_channels(pairs):
    ends = np.array([[CAP_19.index(end) for end in pair.split("-")] for pair in pairs])
    eeg, times = background(80), np.arange(30 * RATE) / RATE
    for site, size in {"F7": 60e-6, "T7": 150e-6, "P7": 60e-6}.items():
        eeg[CAP_19.index(site), 50 * RATE :] += size * signal.chirp(times, 6.5, 30, 3.5)
    positions = patient().head.electrodes[ends].mean(axis=1)
    own = SeizureMonitor(RATE, pairs, positions, SeizureSettings(detectors=["graph"]))
    readings = own.push(eeg[ends[:, 0]] - eeg[ends[:, 1]])
    assert 50 < readings.times[readings.alarms[:, 0]].min() < 70
