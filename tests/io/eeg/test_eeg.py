"""Opening recordings: every format, and every way in which a file is not what it seems."""

import mne
import numpy as np
import pytest
from scipy.io import savemat

from dynconn.errors import InputError
from dynconn.io.eeg.events import recording_events
from dynconn.io.eeg.opening import open_eeg
from dynconn.io.layouts.bids import find_bids_recordings
from dynconn.settings.recording import Recording
from dynconn.simulate.scalp import CAP_32
from recordings import cleaned, saved
from support import plain_eeg


def opened(path, **columns):
    return open_eeg(Recording(subject="1", path=path, **columns))


@pytest.fixture
def raw(rng):
    return plain_eeg(rng, CAP_32[:6], seconds=20)


@pytest.mark.parametrize(
    ("file", "channels", "rate"),
    [
        ("PN00-5_sample.edf", 29, 256),
        ("test.bdf", 64, 256),
        ("test.edf", 132, 256),
        ("test.vhdr", 26, 256),
        ("test_bin_raw.fif", 32, 256),
        ("test_egi.raw", 249, 250),
    ],
)
def test_real_formats_are_cleaned(real_data, tmp_path, file, channels, rate):
    eeg = cleaned(tmp_path, real_data / "formats" / file).eeg
    assert (len(eeg.ch_names), eeg.info["sfreq"]) == (channels, rate)
    assert 1e-7 < np.median(eeg.get_data().std(axis=1)) < 1e-3


def test_a_real_bids_data_set_brings_its_types_and_bad_channels(real_data, tmp_path):
    (recording,) = find_bids_recordings(real_data / "tiny-bids")
    assert (recording.subject, recording.session) == ("01", "eeg")
    result = cleaned(tmp_path, recording)
    assert result.reasons("channel", "interpolated") == {"PO10": "marked as bad in the file"}
    assert set(result.reasons("channel", "left out")) >= {"ECG", "HEOG", "VEOG"}


@pytest.mark.parametrize(
    ("file", "cut"), [("a.edf", "a.edf"), ("a.vhdr", "a.eeg"), ("a_raw.fif", "a_raw.fif")]
)
def test_a_truncated_file_is_named(tmp_path, raw, file, cut):
    (raw.save if file.endswith(".fif") else raw.export)(tmp_path / file)
    assert opened(tmp_path / file).duration == 20
    content = (tmp_path / cut).read_bytes()
    (tmp_path / cut).write_bytes(content[: len(content) // 2 + 7])
    with pytest.raises(InputError, match=f"{file} (is truncated|cannot be read.*whole)"):
        opened(tmp_path / file)


def test_an_edf_file_that_the_recorder_did_not_close_is_read(tmp_path, raw):
    raw.export(tmp_path / "a.edf")
    content = (tmp_path / "a.edf").read_bytes()
    (tmp_path / "a.edf").write_bytes(content[:236] + b"-1      " + content[244:])
    assert opened(tmp_path / "a.edf").duration == 20


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.edf", b"", "is empty"),
        ("a.edf", b"version https://git-lfs.example/spec/v1\n", "git lfs pull"),
        ("a.edf", b"/annex/objects/MD5E-s1--0.edf", "datalad get"),
        ("a.bdf", b"not a recording", "cannot be read as EEG"),
        ("a.cnt", bytes(range(256)) * 8, "data_format"),
    ],
    ids=["empty", "lfs", "annex", "other", "cnt"],
)
def test_a_file_without_data_is_named(tmp_path, name, content, message):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        opened(tmp_path / name)


def test_missing_companions_are_named(tmp_path, raw):
    raw.export(tmp_path / "a.vhdr")
    (tmp_path / "a.eeg").unlink()
    with pytest.raises(InputError, match=r"a.vhdr needs a companion file.*a\.eeg"):
        opened(tmp_path / "a.vhdr")
    (tmp_path / "a.eeg").symlink_to(tmp_path / "annex")
    with pytest.raises(InputError, match=r"a.eeg is a link.*datalad get"):
        opened(tmp_path / "a.vhdr")
    header = {"data": "b.fdt", "nbchan": 2, "pnts": 9, "trials": 1, "srate": 100.0, "xmin": 0.0}
    savemat(tmp_path / "b.set", header | {"chanlocs": [], "event": []})
    with pytest.raises(InputError, match=r"b.set needs a companion file.*b\.fdt"):
        opened(tmp_path / "b.set")


def test_reader_options_reach_mne(tmp_path, raw):
    raw.export(tmp_path / "a.edf")
    assert "Fp1" not in opened(tmp_path / "a.edf", reader={"exclude": ["Fp1"]}).ch_names


def test_microvolts_stored_as_volts_ask_for_a_unit(tmp_path, raw):
    wrong = mne.io.RawArray(raw.get_data() * 1e6, raw.info)
    with pytest.raises(InputError, match="`unit`"):
        cleaned(tmp_path, wrong)
    told = cleaned(tmp_path, saved(tmp_path, wrong, unit="µV")).eeg.get_data()
    np.testing.assert_allclose(told, cleaned(tmp_path, raw).eeg.get_data(), atol=1e-10)


@pytest.mark.parametrize("source", ["annotations", "stimulus channel"])
def test_events_of_a_cropped_file_keep_their_times(tmp_path, raw, source):
    if source == "stimulus channel":
        pulses = np.zeros((1, raw.n_times))
        pulses[0, (raw.annotations.onset * 128).astype(int)] = 7
        raw.add_channels([mne.io.RawArray(pulses, mne.create_info(["STI 014"], 128, "stim"))])
        raw.set_annotations(None)
    whole = cleaned(tmp_path, raw, band=(None, None)).cut()[0]
    cropped = cleaned(tmp_path, raw.crop(5.25), band=(None, None)).cut()[0]
    np.testing.assert_allclose(cropped.data, whole.data[2:], atol=1e-10)


def test_a_named_stimulus_channel_wins_over_comments(tmp_path, raw):
    pulses = (np.arange(raw.n_times) == 256)[None] * 3.0
    raw.add_channels([mne.io.RawArray(pulses, mne.create_info(["Status"], 128, "stim"))])
    assert recording_events(saved(tmp_path, raw, event_column="Status"), raw) == [(2, 0, "3")]


def test_events_outside_the_recording_are_counted(tmp_path, raw):
    (tmp_path / "events.tsv").write_text("onset\ttrial_type\n-1\ta\n5\ta\n99\tb\n")
    result = cleaned(tmp_path, saved(tmp_path, raw, events=tmp_path / "events.tsv"))
    assert list(result.reasons("event", "ignored")) == ["a at -1 s", "b at 99 s"]
    raw.export(tmp_path / "a.vhdr")
    with (tmp_path / "a.vmrk").open("a") as markers:
        markers.write("Mk99=Stimulus,S  1,999999,1,0\n")
    assert len(cleaned(tmp_path, tmp_path / "a.vhdr").reasons("event", "ignored")) == 1
