"""A BIDS data set gives what the same files give through a recordings table, and its sidecars."""

import json

import mne
import mne_bids
import numpy as np
import pytest

from dynconn.errors import InputError
from dynconn.io.channels import channel_positions, choose_channels, montage_positions
from dynconn.io.eeg.events import annotated_events, recording_events
from dynconn.io.eeg.opening import open_eeg
from dynconn.io.layouts.beside import files_beside
from dynconn.io.layouts.bids import find_bids_recordings
from dynconn.settings.config import Study
from dynconn.wiring.provenance import input_files
from dynconn.wiring.studies import plan_study
from lab import ONSETS, SITES, as_raw, background, opened, write_edf, write_events
from recordings import cleaned

NAME = "sub-1_task-go"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "sub-1/eeg").mkdir(parents=True)
    return tmp_path / "sub-1/eeg"


def found(folder):
    return find_bids_recordings(folder.parents[1])[0]


def channels(path, names, bad):
    rows = [
        (name, "EOG" if name == "F4" else "EEG", "bad" if name == bad else "good") for name in names
    ]
    return write_events(path, rows, "name\ttype\tstatus")


def test_the_recordings_own_marks_stay_beside_an_events_file(folder):
    own = [(3, 2, "BAD muscle"), (9, None, "boundary"), (20, 5, "seizure")]
    file = write_edf(folder / f"{NAME}_eeg.edf", background(), events=own)
    events = write_events(folder / f"{NAME}_events.tsv", [(onset, "go") for onset in ONSETS])
    raw = open_eeg(found(folder))
    assert recording_events(found(folder), raw) == opened(file, events=events)[1]
    assert [event.name for event in annotated_events(raw)] == ["BAD muscle", "boundary", "seizure"]


@pytest.mark.parametrize("epoched", [False, True])
def test_an_inherited_table_of_channels_in_another_order(folder, tmp_path, epoched):
    raw = as_raw(background(), events=["go"])
    (mne.Epochs(raw) if epoched else raw).save(folder / f"{NAME}_eeg.fif")
    table = channels(tmp_path / "task-go_channels.tsv", SITES[::-1], "C3")
    result = cleaned(tmp_path, found(folder))
    assert result.reasons("channel") == {"F4": "eye channel", "C3": "marked as bad in the file"}
    assert table in list(files_beside(found(folder)))
    channels(folder / f"{NAME}_channels.tsv", SITES, "O1")
    assert open_eeg(found(folder)).info["bads"] == ["O1"]


def test_the_participants_are_in_the_provenance(folder, tmp_path):
    write_edf(folder / f"{NAME}_eeg.edf", background())
    table = write_events(tmp_path / "participants.tsv", [("sub-1", "a")], "participant_id\tgroup")
    study = plan_study("s", Study.model_validate({"data": {"bids": tmp_path}}))
    assert str(table) in input_files(study)


def test_a_table_of_other_channels_is_refused(folder):
    write_edf(folder / f"{NAME}_eeg.edf", background())
    channels(folder / f"{NAME}_channels.tsv", [f"E{number}" for number in range(8)], "E2")
    with pytest.raises(InputError, match=r"channels.tsv lists E0.*has F3"):
        open_eeg(found(folder))


@pytest.mark.parametrize(
    ("length", "joins"), [(11, [11, 22, 33]), (11 - 1 / 128, [11, 22, 33]), (3, [])]
)
def test_epochs_in_a_continuous_format_are_not_crossed(folder, tmp_path, length, joins):
    write_edf(folder / f"{NAME}_eeg.edf", background())
    (tmp_path / "task-go_eeg.json").write_text(
        json.dumps({"RecordingType": "epoched", "EpochLength": length})
    )
    marks = annotated_events(open_eeg(found(folder)))
    assert [mark.onset for mark in marks if mark.is_break] == joins


@pytest.mark.parametrize(
    ("system", "named", "placed"),
    [("Other", True, True), ("Other", False, False), ("EEGLAB", False, True)],
)
def test_positions_in_another_frame_are_never_taken_on_trust(folder, system, named, placed):
    names, known = SITES if named else [f"E{n}" for n in range(1, 9)], montage_positions()
    write_edf(folder / f"{NAME}_eeg.edf", background(), names=names)
    true = np.array([known[site] for site in SITES])
    turned = 1000 * true[:, [1, 0, 2]] * [1, -1, 1]
    rows = [(name, *place) for name, place in zip(names, turned, strict=True)]
    write_events(folder / "sub-1_electrodes.tsv", rows, "name\tx\ty\tz")
    frame = {"EEGCoordinateSystem": system, "EEGCoordinateUnits": "mm"}
    (folder / "sub-1_coordsystem.json").write_text(json.dumps(frame))
    choice = choose_channels(open_eeg(found(folder)).info)
    if placed:
        np.testing.assert_allclose([choice.positions[name] for name in names], true, atol=1e-6)
    else:
        assert not choice.positions and "`preprocess.montage`" in choice.doubts[0]


def test_a_real_data_set_reads_as_in_mne_bids(real_data):
    (recording,) = find_bids_recordings(real_data / "tiny-bids")
    ours = open_eeg(recording)
    theirs = mne_bids.read_raw_bids(mne_bids.get_bids_path_from_fname(recording.path))
    assert choose_channels(ours.info).left_out == choose_channels(theirs.info).left_out
    assert ours.info["bads"] == theirs.info["bads"]
    listed = recording.path.with_name("sub-01_ses-eeg_electrodes.tsv")
    places = np.loadtxt(listed, skiprows=1, usecols=(1, 2, 3), max_rows=20)
    np.testing.assert_allclose(channel_positions(ours.info)[:20], places, atol=1e-6)
