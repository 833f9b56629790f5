"""Which of a recording's sources of events are used, and what is said of the others."""

import mne
import numpy as np
import pytest

from dynconn.cli.main import main
from dynconn.errors import InputError
from dynconn.io.eeg.events import recording_events
from dynconn.io.eeg.events_file import read_events_file
from dynconn.io.eeg.notes import notes_of
from dynconn.io.eeg.opening import open_eeg
from dynconn.io.eeg.triggers import read_triggers
from dynconn.simulate.scalp import CAP_32
from recordings import cleaned, saved
from support import plain_eeg


@pytest.fixture
def triggered(rng):
    """Its 15 annotations are triggers too."""
    raw = plain_eeg(rng, CAP_32[:4])
    pulses = np.zeros((1, raw.n_times))
    pulses[0, (raw.annotations.onset * 128).astype(int)] = 7
    return raw.add_channels([mne.io.RawArray(pulses, mne.create_info(["STI 014"], 128, "stim"))])


def check(folder, recording, capsys):
    (folder / "recordings.tsv").write_text(
        f"subject\tpath\tevents\n1\t{recording.path}\t{recording.events or ''}\n"
    )
    (folder / "config.yaml").write_text("studies: {s: {data: {table: recordings.tsv}}}")
    return main(["check", str(folder / "config.yaml")]), capsys.readouterr().out


def test_a_row_falls_back_to_another_name_but_not_to_a_code(tmp_path):
    path = tmp_path / "events.tsv"
    rows = ["onset,trial_type,eventType,value", "1,go,cue,1", "2,n/a,sz,2", "3,n/a,n/a,3"]
    path.write_text("\n".join(rows))
    assert [event.name for event in read_events_file(path)] == ["go", "sz"]


def test_a_stray_note_does_not_hide_the_triggers(tmp_path, triggered):
    triggered.set_annotations(mne.Annotations([1], [0], ["impedance check"]))
    events = recording_events(saved(tmp_path, triggered), triggered)
    assert [event.name for event in events] == ["impedance check", *"7" * 15]


def test_annotated_triggers_come_once(tmp_path, triggered):
    recording = saved(tmp_path, triggered)
    assert len(recording_events(recording, triggered)) == 15
    assert notes_of(triggered).remarks == []


def test_triggers_that_the_annotations_lack_are_named(tmp_path, triggered, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    recording = saved(tmp_path, triggered.set_annotations(triggered.annotations[:2]))
    assert len(recording_events(recording, triggered)) == 2
    logged = cleaned(tmp_path, recording).reasons("channel")["STI 014"]
    for text in (logged, check(tmp_path, recording, capsys)[1]):
        assert "lack 13 of its triggers" in text
        assert "`data.event_column: STI 014`" in text


def test_an_events_file_beside_epochs_is_not_ignored(tmp_path, rng, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ev.tsv").write_text("onset\ttrial_type\n2\ta\n")
    epochs = mne.Epochs(plain_eeg(rng, CAP_32[:4]), tmin=-1, tmax=1, baseline=None, preload=True)
    recording = saved(tmp_path, epochs, events=tmp_path / "ev.tsv")
    with pytest.raises(InputError, match=r"epo.fif holds epochs.*ev.tsv.*Empty"):
        open_eeg(recording)
    status, output = check(tmp_path, recording, capsys)
    assert (status, "ev.tsv cannot apply" in output) == (1, True)


def test_a_return_to_a_raised_idle_level_is_no_trigger():
    levels = 0xFF00 + np.repeat([0, 1, 0, 2, 0], 20)
    raw = mne.io.RawArray([levels], mne.create_info(["Status"], 100.0, "stim"))
    assert read_triggers(raw).onsets.tolist() == [0.2, 0.6]
