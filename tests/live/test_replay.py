"""A replay shows the numbers that the workflow's steps write."""

from collections import defaultdict
from types import SimpleNamespace

import mne
import numpy as np
import pytest

from dynconn.io.eeg.events import annotated_events
from dynconn.io.results import read_arrays, read_json, read_table
from dynconn.live import replay
from dynconn.live.options import Options, read_options
from dynconn.live.recorder import Recorder
from dynconn.live.session import Session
from dynconn.live.simulated import simulated_recording
from dynconn.settings.recording import Recording
from dynconn.simulate.dipoles import HEADSET
from dynconn.steps.preprocess import clean
from dynconn.steps.seizure import detect as detect_seizures
from dynconn.steps.transitions import detect as detect_transitions
from support import plain_eeg


@pytest.fixture
def play(monkeypatch, tmp_path, rng):
    """Replays a recording by a clock that jumps unevenly, and gives the rows that a page gets."""
    now = [1.0]
    clock = SimpleNamespace(monotonic=lambda: now[0], time=replay.time.time)
    monkeypatch.setattr(replay, "time", clock)

    def play(recording, options, record=None):
        session = Session(replay.Replay(recording, options, tmp_path / "scratch"), options)
        session.recorder = record and Recorder(record, session.feed.origin)
        rows, frame = defaultdict(list), {"number": 0, "state": ""}
        while frame["state"] != "ended":
            now[0] += rng.choice([0.003, 0.05, 0.7, 4, 13])
            session.step()
            frame = session.board.after(frame["number"], timeout=0)
            for key, added in frame["rows"].items():
                rows[key] += added
        if record:
            session.recorder.close()
        return session, {key: np.array(own, float) for key, own in rows.items()}

    return play


def assert_as_workflow(rows, recording, options, folder):
    preprocess, seizure = options.preprocess, options.seizure
    clean.run(folder / "cleaned", [recording], preprocess, options.seed)
    detect_transitions.run(folder / "cleaned", folder, preprocess.reference, options.transitions)
    table, (record,) = read_table(folder / "scores.tsv"), read_json(folder / "recordings.json")
    for method in ("power_shift", "invariant_space", "crv"):
        ours, theirs = rows[f"transitions/{method}"], table[table["method"] == method]
        assert len(ours) > 20
        # The table is rounded; its list of alarms is not.
        np.testing.assert_allclose(ours[:, [0, 1, 3]], theirs[["time", "score", "level"]], 1e-5)
        found, alarms = record["methods"][method], ours[ours[:, 4] > 0]
        np.testing.assert_allclose(alarms[:, 0] - found["lag"], found["times"], 1e-12)
        np.testing.assert_allclose(alarms[:, 1], found["scores"], 1e-9)

    chosen = (preprocess.montage, preprocess.channels)
    detect_seizures.run(folder / "scores", folder, [recording], *chosen, seizure, seizure)
    arrays = read_arrays(next((folder / "scores").glob("*.nc")))
    for name in seizure.detectors:
        own = arrays.sel(detector=name)
        columns = (own["time"], own["score"], own["sustained"], own["threshold"], own["alarm"])
        theirs = np.column_stack(np.broadcast_arrays(*columns))
        assert np.isfinite(theirs[:, 1]).sum() > 10
        np.testing.assert_allclose(rows[f"seizure/{name}"], theirs, rtol=1e-9, atol=1e-9)


def test_the_simulated_recording_scores_as_in_the_workflow_and_raises_its_alarm(play, tmp_path):
    recording = simulated_recording(tmp_path, np.random.default_rng(0), 130)
    session, rows = play(recording, Options())
    assert_as_workflow(rows, recording, Options(), tmp_path)
    (planted,) = [mark for mark in session.feed.origin.marks if mark.name == "seizure"]
    alarms = rows["seizure/graph"][rows["seizure/graph"][:, 4] > 0, 0]
    assert planted.onset < alarms[0] < planted.onset + planted.duration
    assert session.describe()["series"][0]["key"] == "transitions/power_shift"
    shifts = rows["transitions/power_shift"][rows["transitions/power_shift"][:, 4] > 0, 0]
    eyes = [mark.onset for mark in session.feed.origin.marks if 0 < mark.onset < planted.onset]
    assert len(eyes) > 1
    np.testing.assert_allclose(shifts[shifts < planted.onset] - eyes, 5, atol=5)


def test_a_faulty_file_scores_as_in_the_workflow_under_a_studys_settings(play, tmp_path, rng):
    raw = plain_eeg(rng, [*HEADSET, "ECG"], seconds=50, sfreq=500.0)
    raw[:, 10_000:11_000], raw[3, :], raw[5, 20_000:20_010] = np.nan, 0, np.nan
    raw.save(tmp_path / "faulty_eeg.fif")
    (tmp_path / "study.yaml").write_text(
        "studies:\n  own:\n    data: {table: none.tsv}\n    preprocess: {reference: csd}\n"
        "    analyses: {transitions: {threshold: 1}, seizure: {detectors: [amplitude, graph]}}\n"
    )
    options = read_options(tmp_path / "study.yaml", None)
    recording = Recording(subject="01", name="faulty", path=tmp_path / "faulty_eeg.fif")
    session, rows = play(recording, options, record=tmp_path / "again.vhdr")
    assert session.feed.origin.clean["sfreq"] == 256
    assert_as_workflow(rows, recording, options, tmp_path)
    assert [20, 22] in rows["bad"].tolist()

    again = mne.io.read_raw(tmp_path / "again.vhdr")
    np.testing.assert_allclose(again.get_data(), raw.get_data(again.ch_names), rtol=1e-6)
    np.testing.assert_allclose(again.annotations.onset, raw.annotations.onset)


def test_a_recorded_replay_keeps_bad_marks_and_each_events_sample(play, tmp_path, rng):
    raw = plain_eeg(rng, HEADSET, seconds=20, sfreq=160.0, events=())
    raw.set_annotations(
        mne.Annotations([4.1, 8.2, 12], [0, 2, 0], ["go", "BAD_jolt", "BAD boundary"])
    )
    raw.save(tmp_path / "marked_eeg.fif")
    recording = Recording(subject="01", name="marked", path=tmp_path / "marked_eeg.fif")
    session, _ = play(recording, Options(), record=tmp_path / "again.vhdr")
    assert [mark.name for mark in session.describe()["marks"]] == ["go"]
    again = annotated_events(mne.io.read_raw(tmp_path / "again.vhdr"))
    found = [(round(160 * mark.onset), mark.is_bad, mark.is_break) for mark in again]
    assert found == [(656, False, False), (1312, True, False), (1920, True, True)]


@pytest.mark.parametrize(
    ("pattern", "columns", "has_cortex"),
    [("eye-state/*.csv", {"sfreq": 128, "unit": "uV"}, True), ("chbmit*/*_Seizure.edf", {}, False)],
)
def test_real_recordings_score_as_in_the_workflow(
    play, tmp_path, real_data, pattern, columns, has_cortex
):
    (path,) = real_data.glob(pattern)
    recording = Recording(subject="01", name="real", path=path, **columns)
    session, rows = play(recording, Options())
    assert_as_workflow(rows, recording, Options(), tmp_path)
    assert bool(session.describe()["cortex"]) == has_cortex


@pytest.mark.parametrize("channels", [["Fz", "Cz"], ["one", "two"]])
def test_what_a_recording_cannot_give_is_left_out_and_named(play, tmp_path, rng, channels):
    plain_eeg(rng, channels, seconds=20, sfreq=40.0).save(tmp_path / "small_eeg.fif")
    recording = Recording(subject="01", name="small", path=tmp_path / "small_eeg.fif")
    setup = play(recording, Options())[0].describe()
    assert setup["cortex"] is None
    assert ["cortex" in setup["leftOut"][0], "50 Hz" in setup["leftOut"][1]] == [True, True]
