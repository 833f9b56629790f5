"""Cleaning, against faults that are planted in a clean recording."""

import mne
import numpy as np
import pytest
from scipy.signal import welch

from dynconn.errors import InputError
from dynconn.io.channels import montage_positions
from dynconn.preprocess.eeg.filtering import Filters, apply_filters
from dynconn.settings.recording import Recording
from dynconn.simulate.scalp import CAP_32, blinks
from recordings import cleaned
from support import plain_eeg, scalp_eeg, with_added

CZ = CAP_32.index("Cz")


def correlation(first, second, channel):
    return np.corrcoef(first.get_data(channel), second.get_data(channel))[0, 1]


@pytest.fixture
def raw(rng):
    return scalp_eeg(rng)


def test_a_clean_recording_loses_nothing_and_order_and_spelling_do_not_matter(tmp_path, raw):
    clean = cleaned(tmp_path, raw)
    assert clean.log.empty
    raw.reorder_channels(list(CAP_32[::-1])).rename_channels(lambda name: f"EEG {name.upper()}-REF")
    other = cleaned(tmp_path, raw).eeg
    assert other.ch_names == clean.eeg.ch_names
    np.testing.assert_array_equal(other.get_data(), clean.eeg.get_data())


@pytest.mark.parametrize("sfreq", [200.0, 500.0, 600.615, 1024.0])
def test_the_band_passes_in_phase_and_offset_drift_and_hum_go(tmp_path, sfreq):
    def tone(hertz, times):
        return 2e-5 * np.sin(2 * np.pi * hertz * times + np.arange(3)[:, None])

    times = np.arange(20 * sfreq) / sfreq
    data = tone(10, times) + 4e-3 + tone(0.05, times) + tone(60, times)
    eeg = cleaned(
        tmp_path, mne.io.RawArray(data, mne.create_info(["Fz", "Cz", "Pz"], sfreq, "eeg"))
    ).eeg
    assert eeg.info["sfreq"] == min(sfreq, 256)
    inner = (eeg.times > 3) & (eeg.times < 17)
    np.testing.assert_allclose(eeg.get_data()[:, inner], tone(10, eeg.times[inner]), atol=3e-7)


@pytest.mark.parametrize("mains", [50, 60])
def test_line_noise_and_its_harmonic_are_found_and_removed(tmp_path, rng, mains):
    raw = plain_eeg(rng, CAP_32[:4], sfreq=512.0)
    assert cleaned(tmp_path, raw, band=(1, 130)).applied["notches"] == []
    hum = sum(2e-5 * np.sin(2 * np.pi * hertz * raw.times) for hertz in (mains, 2 * mains))
    result = cleaned(tmp_path, with_added(raw, hum), band=(1, 130))
    assert result.applied["notches"][:2] == [mains, 2 * mains]
    _, power = welch(result.eeg.get_data(0, tmin=3, tmax=37)[0], 512, nperseg=512)
    assert power[mains] < power[mains - 5] and power[2 * mains] < power[2 * mains - 5]


def test_a_default_band_adapts_to_the_rate_and_an_explicit_one_is_refused(tmp_path, rng):
    slow = plain_eeg(rng, CAP_32[:4], sfreq=64.0)
    assert cleaned(tmp_path, slow).applied["high"] is None
    with pytest.raises(InputError, match="below 32 Hz"):
        cleaned(tmp_path, slow, band=(1, 40))


FAULTS = {
    "flat": lambda signal, rng: 0 * signal + 1e-3,
    "amplitude far above the other channels": lambda signal, rng: 10 * signal,
    "unrelated to all other channels": lambda signal, rng: np.roll(signal, 2000),
    "missing samples": lambda signal, rng: np.where(np.arange(len(signal)) < 2000, np.nan, signal),
    "frequent spikes": lambda signal, rng: signal + 2e-3 * (np.arange(len(signal)) % 500 == 9),
}


@pytest.mark.parametrize("reason", FAULTS)
def test_a_bad_channel_is_rebuilt_from_its_neighbours_and_costs_no_time(tmp_path, raw, rng, reason):
    truth = cleaned(tmp_path, raw).eeg
    raw[CZ] = FAULTS[reason](raw.get_data()[CZ], rng)
    result = cleaned(tmp_path, raw)
    assert result.reasons("channel", "interpolated") == {"Cz": reason}
    assert result.reasons("segment") == {}
    assert correlation(result.eeg, truth, "Cz") > 0.95


def test_bad_channels_can_be_dropped_or_kept_but_not_be_most(tmp_path, raw):
    raw[CZ] = 10 * raw.get_data()[CZ]
    raw[0] = 0
    assert set(CAP_32) - set(cleaned(tmp_path, raw, bad_channels="drop").eeg.ch_names) == {
        "Cz",
        "Fp1",
    }
    kept = cleaned(tmp_path, raw, bad_channels="keep")
    assert list(kept.reasons("channel", "kept")) == ["Cz"]
    assert list(kept.reasons("channel", "interpolated")) == ["Fp1"]
    raw[:20] = 0
    with pytest.raises(InputError, match="only 12 of its 32 channels"):
        cleaned(tmp_path, raw)


@pytest.mark.parametrize(
    ("reason", "channels", "samples", "value"),
    [
        ("missing samples", slice(None), slice(1200, 1250), np.nan),
        ("missing samples", CZ, slice(1200, 1210), np.inf),
        ("spike", CZ, slice(1200, 1201), 0.5),
        ("flat signal", slice(None), slice(1150, 1280), -4e-3),
    ],
)
def test_a_broken_stretch_costs_its_trial_and_no_other(
    tmp_path, raw, reason, channels, samples, value
):
    clean, _ = cleaned(tmp_path, raw).cut()
    raw[channels, samples] = value
    result = cleaned(tmp_path, raw)
    assert list(result.reasons("segment").values()) == [reason]
    trials, log = result.cut()
    assert list(log["name"]) == ["right at 9.50 s"]
    np.testing.assert_allclose(trials.data, np.delete(clean.data, 3, axis=0), atol=1.5e-6)


def test_no_filter_or_trial_crosses_a_gap_between_runs(tmp_path, raw):
    joined = mne.concatenate_raws([raw.copy().crop(0, 19.5), with_added(raw, 5e-3).crop(19.51)])
    trials, log = cleaned(tmp_path, joined).cut()
    assert list(log["name"]) == ["right at 19.50 s"]
    assert np.abs(trials.data).max() < 1e-4


def test_runs_are_aligned_by_name_and_resampled(tmp_path, rng):
    runs = [scalp_eeg(rng), scalp_eeg(rng, sfreq=200.0).pick(list(CAP_32[:0:-1]))]
    result = cleaned(tmp_path, *runs)
    assert "recorded at 200 Hz" in result.reasons("recording", "resampled")["run2"]
    trials, log = result.cut()
    assert (trials.sfreq, trials.data.shape) == (128, (30, 31, 256))
    assert log[["name", "action"]].to_numpy().tolist() == [["Fp1", "dropped"]]
    wanted = cleaned(tmp_path, *runs, channels=["FP1", "Cz", "T3"])
    assert wanted.reasons("channel", "interpolated") == {"Fp1": "not in the recording"}
    assert wanted.cut()[0].channels == ["Fp1", "Cz", "T7"]


@pytest.mark.parametrize("guide", ["frontal channels", "eye channel", "epochs"])
@pytest.mark.filterwarnings("error")
def test_ica_removes_blinks_and_leaves_a_recording_without_them_alone(tmp_path, rng, guide):
    raw = scalp_eeg(rng, seconds=100)
    places = np.array([montage_positions()[name] for name in CAP_32])
    distances = np.linalg.norm(places - [0, 0.12, 0], axis=1)
    train = 1e-4 * blinks(raw.n_times, 128, rng)
    blinking = with_added(raw, np.outer((distances.min() / distances) ** 2, train))
    if guide == "eye channel":
        eye = 2 * train + raw.get_data("Fp1")
        blinking.add_channels([mne.io.RawArray(eye, mne.create_info(["VEOG"], 128, "eeg"))])
    if guide == "epochs":
        raw, blinking = (mne.make_fixed_length_epochs(each, 4, True) for each in (raw, blinking))
    truth = cleaned(tmp_path, raw, ica=True)
    assert truth.reasons("component") == {}
    results = [cleaned(tmp_path, blinking, ica=ica) for ica in (False, True)]
    assert len(results[1].reasons("component", "removed")) == 1
    before, after = (
        np.var(each.eeg.get_data("Fp1") - truth.eeg.get_data("Fp1")) for each in results
    )
    assert after < 0.15 * before


def test_one_real_electrode_that_hits_the_rails_costs_only_itself(real_data, tmp_path):
    result = cleaned(tmp_path, next(real_data.glob("eegmmidb/S079/*R03.edf")))
    assert result.reasons("channel", "interpolated")["P1"] == "frequent spikes"
    assert result.reasons("segment") == {}


def test_the_four_real_spikes_are_found(real_data, tmp_path):
    path = real_data / "eye-state/eye_state.csv"
    result = cleaned(tmp_path, Recording(subject="1", path=path, sfreq=128, unit="uV"))
    assert list(result.reasons("segment").values()) == ["spike"] * 4
    assert np.abs(result.eeg.get_data()).max() < 1e-3


def test_a_single_channel_is_refused_as_such(tmp_path):
    signal = np.random.default_rng(0).normal(0, 1e-5, (1, 1280))
    with pytest.raises(InputError, match="one scalp channel, Cz, and a network needs two"):
        cleaned(tmp_path, mne.io.RawArray(signal, mne.create_info(["Cz"], 128.0, "eeg")))


def test_one_of_two_bridged_electrodes_is_rebuilt(tmp_path, raw, rng):
    truth = cleaned(tmp_path, raw).eeg
    raw[CAP_32.index("Pz")] = raw.get_data("P3") + rng.normal(0, 5e-8, raw.n_times)
    result = cleaned(tmp_path, raw)
    assert result.reasons("channel", "interpolated") == {"Pz": "bridged to P3"}
    assert correlation(result.eeg, truth, "Pz") > correlation(raw, truth, "Pz")
    assert cleaned(tmp_path, raw, bad_channels="keep").reasons("channel", "kept") == {
        "Pz": "bridged to P3"
    }


def test_the_methods_state_the_filter_that_was_applied(tmp_path, rng):
    design = cleaned(tmp_path, plain_eeg(rng, CAP_32[:4])).applied["design"]
    impulse = apply_filters(np.eye(1, 2560, 1280), 128, Filters(1, 40, ()), short=False)[0]
    assert np.ptp(np.flatnonzero(np.abs(impulse) > 1e-12)) == design["order"]
    low, high = design["transitions"]
    gains = np.abs(np.fft.rfft(impulse))[[round(20 * (1 - low / 2)), round(20 * (40 + high / 2))]]
    np.testing.assert_allclose(gains, 0.5, atol=0.01)
