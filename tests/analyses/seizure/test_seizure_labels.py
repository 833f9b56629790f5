import mne
import numpy as np
import pytest

from dynconn.analyses.seizure.labels import read_labels
from dynconn.analyses.seizure.szcore import write_szcore
from dynconn.io.eeg.events import Event, to_annotations
from dynconn.io.stored.quality import QualityLog
from dynconn.settings.analyses.seizure import LabelSettings
from dynconn.settings.recording import Recording


def labels(*marks, events=None, log=None, **settings):
    raw = mne.io.RawArray(np.zeros((1, 1000)), mne.create_info(["Cz"], 10, "eeg"))
    raw.set_annotations(to_annotations([Event(*mark) for mark in marks]))
    recording = Recording(subject="1", events=events)
    return read_labels(recording, raw, LabelSettings(**settings), log or QualityLog("1"))[0]


@pytest.mark.parametrize("name", ["sz", "sz_foc_ia", "Seizure", "SEIZURE 2", "ictal", "gnsz"])
def test_usual_names_are_seizures(name):
    assert labels((20, 15, name)) == [(20, 35)]


@pytest.mark.parametrize("name", ["interictal", "post-ictal", "non_seizure", "NoSeizure", "T0"])
def test_other_annotations_leave_it_unknown(name):
    assert labels((20, 15, name)) is None
    assert labels((20, 15, name), unlabelled="seizure_free") == []


def test_markers_are_paired_and_a_lone_one_is_reported():
    log = QualityLog("1")
    marks = [(10, 0, "Seizure onset"), (30, 0, "SeizureEnd"), (60, 0, "sz start")]
    assert labels(*marks, log=log) == [(10, 30), (60, 70)]
    assert [row["reason"] for row in log.rows] == ["it has no end"]


def test_own_names_replace_the_usual_ones():
    assert labels((5, 5, "sz"), (20, 15, "Anfall"), labels=["anfall"]) == [(20, 35)]


def test_szcore_files_are_read_back(tmp_path):
    path, log = tmp_path / "events.tsv", QualityLog("1")
    write_szcore(path, [], 100, None)
    assert path.read_text().splitlines() == [
        "onset\tduration\teventType\tconfidence\tchannels\tdateTime\trecordingDuration",
        "0\t100\tbckg\tn/a\tn/a\tn/a\t100",
    ]
    assert labels(events=path) == []
    write_szcore(path, [{"onset": 90, "duration": 20}, {"onset": 200, "duration": 5}], 100, None)
    assert labels(events=path, log=log) == [(90, 100)]
    assert [row["reason"] for row in log.rows] == ["outside the recording"]


@pytest.mark.parametrize("column", ["eventType", "event_type"])
@pytest.mark.parametrize("trial_type", ["n/a", "sleep", "seizure"])
def test_a_seizure_is_found_in_either_column(tmp_path, trial_type, column):
    path = tmp_path / "events.tsv"
    path.write_text(
        f"onset\tduration\ttrial_type\t{column}\n0\t20\twake\tbckg\n20\t15\t{trial_type}\tsz\n"
    )
    assert labels(events=path) == [(20, 35)]


def test_a_seizure_that_the_events_file_lacks_leaves_it_unknown(tmp_path):
    path, log = tmp_path / "events.tsv", QualityLog("1")
    path.write_text("onset\ttrial_type\n10\tphotic\n")
    assert labels((20, 15, "seizure"), events=path, log=log, unlabelled="seizure_free") is None
    assert "'seizure' at 20 s; events.tsv" in log.rows[0]["reason"]
