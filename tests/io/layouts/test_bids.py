import mne_bids
import numpy as np
import pytest

from dynconn.errors import InputError
from dynconn.io.layouts.bids import find_bids_recordings
from dynconn.simulate.scalp import CAP_32
from recordings import cleaned
from support import plain_eeg


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    root = tmp_path_factory.mktemp("bids")
    for seed, (subject, session, task, run) in enumerate(
        [("01", "a", "go", 1), ("01", "a", "go", 2), ("01", "b", "go", 1), ("02", "a", "rest", 1)]
    ):
        events = ("left", "right") if task == "go" else ()
        raw = plain_eeg(np.random.default_rng(seed), CAP_32[:4], seconds=12, events=events)
        path = mne_bids.BIDSPath(subject, session, task, run=run, datatype="eeg", root=root)
        mne_bids.write_raw_bids(raw, path, format="BrainVision", allow_preload=True)
    (root / "participants.tsv").write_text("participant_id\tgroup\nsub-01\tpatient\nsub-02\tn/a\n")
    return root


def test_it_finds_what_mne_bids_finds(root):
    theirs = mne_bids.find_matching_paths(root, suffixes="eeg", extensions=".vhdr")
    ours = find_bids_recordings(root, ["go", "rest"])
    assert {(row.path, row.subject, row.session, row.run) for row in ours} == {
        (path.fpath, path.subject, path.session, path.run) for path in theirs
    }
    assert [row.group for row in ours] == ["patient"] * 3 + [None]


def test_sessions_and_runs_are_pooled(root, tmp_path):
    trials, _ = cleaned(tmp_path, *find_bids_recordings(root, ["go"])).cut()
    assert list(trials.conditions) == ["left", "right"] * 6


def test_the_task_must_be_chosen_or_be_the_condition(root):
    with pytest.raises(InputError, match="several tasks: go, rest"):
        find_bids_recordings(root)
    with pytest.raises(InputError, match="no task 'og'"):
        find_bids_recordings(root, ["og"])
    conditions = [row.condition for row in find_bids_recordings(root, None, "task")]
    assert conditions == ["go", "go", "go", "rest"]


def test_events_are_inherited_and_split_files_count_once(tmp_path):
    folder = tmp_path / "sub-1/eeg"
    folder.mkdir(parents=True)
    for name in (
        "run-1_split-01_eeg.fif",
        "run-1_split-02_eeg.fif",
        "run-2_eeg.fif",
        "run-2_events.tsv",
    ):
        (folder / f"sub-1_task-go_{name}").touch()
    for name in ("task-go_events.tsv", "task-other_events.tsv"):
        (tmp_path / name).touch()
    events = [row.events.name for row in find_bids_recordings(tmp_path)]
    assert events == ["task-go_events.tsv", "sub-1_task-go_run-2_events.tsv"]
