"""Cutting, rejecting and referencing trials, and who takes part."""

import mne
import numpy as np
import pytest

from dynconn.errors import InputError
from dynconn.io.stored.quality import QualityLog
from dynconn.preprocess.epochs.cohort import choose_cohort
from dynconn.report.preprocessing import cleaning_text
from dynconn.settings.analyses.states import ConnectivitySettings
from dynconn.settings.epochs import CohortSettings, CuttingSettings
from dynconn.settings.preprocess import PreprocessSettings
from dynconn.simulate.scalp import CAP_32
from dynconn.steps.connectivity import networks as connectivity
from dynconn.steps.preprocess import epochs as epochs_step
from in_process import stage
from recordings import cleaned, saved
from support import plain_eeg


@pytest.fixture
def raw(rng):
    return plain_eeg(rng)


def test_trials_and_references_agree_with_mne(tmp_path, raw):
    result = cleaned(tmp_path, raw)
    theirs = mne.Epochs(
        result.eeg, tmin=-1, tmax=127 / 128, baseline=(None, -1 / 128), preload=True
    )
    expected = {
        "none": theirs,
        "average": theirs.copy().set_eeg_reference(),
        "csd": mne.preprocessing.compute_current_source_density(theirs),
    }
    for reference, epochs in expected.items():
        data = epochs.get_data()
        np.testing.assert_allclose(result.cut(reference)[0].data, data, atol=1e-5 * data.std())


@pytest.mark.parametrize("reject", ["auto", 200])
def test_a_jolt_drops_its_trial(tmp_path, raw, reject):
    raw[5, 880:920] = raw.get_data(5)[:, 880:920] + 4e-4 * np.hanning(40)
    result = cleaned(tmp_path, raw)
    trials, log = result.cut(reject=reject)
    assert (len(trials.data), list(log["name"])) == (14, ["left at 7.00 s"])
    assert "at F3" in log["reason"][0]
    assert len(result.cut(reject="none")[0].data) == 15


def test_conditions_gather_events_however_they_are_spelt(tmp_path, rng):
    raw = plain_eeg(rng, CAP_32[:4], events=("Stimulus/S  1", "Stimulus/S  2", "ошибка"))
    trials, _ = cleaned(tmp_path, raw).cut(conditions={"a/b; {c}": ["S1", "S 2"], "正": ["ошибка"]})
    assert list(trials.conditions) == ["a/b; {c}", "a/b; {c}", "正"] * 5


def test_a_whole_recording_as_a_condition_is_cut_into_pieces(tmp_path, raw):
    result = cleaned(tmp_path, saved(tmp_path, raw, condition="rest"))
    trials, _ = result.cut()
    np.testing.assert_allclose(np.hstack(trials.data), result.eeg.get_data(), atol=1e-11)
    assert list(trials.conditions) == ["rest"] * 20


def test_lasting_events_are_filled_with_epochs_on_request(tmp_path, raw):
    raw.set_annotations(mne.Annotations([1, 8, 20], [7, 4, 1.9], ["open", "closed", "open"]))
    result = cleaned(tmp_path, raw)
    trials, _ = result.cut(fill_events=True)
    assert list(trials.conditions) == ["open"] * 3 + ["closed"] * 2
    closed = result.eeg.get_data(tmin=8, tmax=12)
    np.testing.assert_allclose(np.hstack(trials.of("closed")), closed, atol=1e-11)


def test_epochs_with_missing_samples_lose_the_trial_or_the_channel(tmp_path, raw):
    epochs = mne.make_fixed_length_epochs(raw, 2, preload=True)
    data = epochs.get_data(copy=False)
    data[3, 4, 10] = data[:, 7] = np.nan
    result = cleaned(tmp_path, epochs)
    assert result.reasons("trial") == {"trial 4": "missing samples"}
    assert result.reasons("channel") == {CAP_32[7]: "missing samples"}
    assert np.isfinite(result.cut()[0].data).all()
    with pytest.raises(InputError, match="Narrow the window"):
        result.cut(window=(-1, 1))


def test_an_average_reference_and_a_rebuilt_channel_do_not_stop_ica(tmp_path, raw):
    raw.info["bads"] = ["Cz"]
    result = cleaned(tmp_path, raw.set_eeg_reference(), ica=True)
    assert np.isfinite(result.cut("csd")[0].data).all()


def test_averages_of_one_condition_count_by_their_trials(tmp_path, rng):
    wave, info = rng.normal(0, 1e-6, (4, 50)), mne.create_info(list(CAP_32[:4]), 100.0, "eeg")
    runs = [
        mne.EvokedArray(size * wave, info, comment="go", nave=n) for size, n in ((1, 95), (-1, 5))
    ]
    trials = cleaned(tmp_path, *runs, band=(None, None)).cut()[0]
    expected = mne.combine_evoked(runs, "nave").get_data(trials.channels)
    np.testing.assert_allclose(trials.data, [expected], atol=1e-12)


def test_averages_of_one_name_in_one_file_are_refused(tmp_path, raw):
    average = mne.make_fixed_length_epochs(raw, 2).average()
    mne.write_evokeds(tmp_path / "two-ave.fif", [average, average])
    with pytest.raises(InputError, match=r"two-ave\.fif holds several averages named"):
        cleaned(tmp_path, tmp_path / "two-ave.fif")


@pytest.mark.parametrize("kind", ["one trial", "an average"])
def test_phase_locking_across_one_trial_is_refused(tmp_path, rng, kind):
    raw = plain_eeg(rng, CAP_32[:4], seconds=4.4, events=["go"])
    source = raw if kind == "one trial" else mne.make_fixed_length_epochs(raw, 2).average()
    epochs_step.run(cleaned(tmp_path, source).folder, tmp_path / "epochs", CuttingSettings())
    with pytest.raises(InputError, match="1 everywhere"):
        settings = stage(ConnectivitySettings(), min_trials=1)
        connectivity.run(tmp_path / "epochs", tmp_path / "out.nc", False, settings)


def test_the_methods_text_claims_only_what_was_done(tmp_path, raw):
    def text(source, **settings):
        result = cleaned(tmp_path, source, **settings)
        return cleaning_text([result.applied], result.log, PreprocessSettings(**settings))

    raw.info["bads"] = ["Cz"]
    dense = text(raw, ica=True, resample=100)
    for phrase in ("resampled to 100 Hz", "unrelated", "were interpolated", "FastICA", "Spikes"):
        assert phrase in dense
    sparse = text(raw.copy().pick(["Fz", "Pz", "Oz"]), band=(None, None))
    assert "left unfiltered" in sparse and "none was." in sparse and "noisier" not in sparse
    average = text(mne.make_fixed_length_epochs(raw, 2).average(), ica=True, bad_channels="drop")
    assert "low-pass" in average and "were dropped" in average
    assert not any(phrase in average for phrase in ("FastICA", "Spikes", "noisier"))


def inventory(subject, sessions=("1", "2"), **trials):
    labels = {"subject": subject, "group": None, "sessions": list(sessions), "averaged": False}
    return labels | {"trials": trials, "events": list(trials)}


@pytest.mark.parametrize(
    ("odd_one", "reason", "kept"),
    [
        (inventory("x", a=9), "no usable trial of the condition 'b'", ["a"]),
        (inventory("x", a=9, b=4), "only 4 of the 5 trials needed in 'b'", ["a"]),
        (inventory("x", ["1"], a=9, b=9), "no session 2", ["a", "b"]),
    ],
)
def test_an_incomplete_subject_stops_the_study_or_is_excluded_on_record(odd_one, reason, kept):
    inventories = [inventory("1", a=9, b=9), odd_one, inventory("2", a=9, b=9)]
    with pytest.raises(InputError, match=f"Subject x has {reason}"):
        choose_cohort(inventories, None, CohortSettings(), QualityLog("all"))
    for policy, action, conditions in (("exclude", "excluded", []), ("keep", "kept", kept)):
        log = QualityLog("all")
        rows = choose_cohort(inventories, None, CohortSettings(incomplete=policy), log)
        assert [row["condition"] for row in rows if row["subject"] == "x"] == conditions
        assert [(row["action"], row["reason"]) for row in log.rows] == [(action, reason)]
