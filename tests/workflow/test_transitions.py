import mne
import numpy as np
import pytest

from dynconn.errors import InputError
from dynconn.io.results import read_json, read_table
from dynconn.io.stored.cleaned import read_cleaned
from dynconn.methods.transitions.tracking import CAUSAL, TransitionTracker
from in_process import Run, eye_state, write_recordings
from support import plain_eeg, snakemake


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("rest")
    study = {"data": {"simulate": {"kind": "rest", "subjects": 1}}, "analyses": {"transitions": {}}}
    snakemake(folder, {"studies": {"rest": study}}, "transitions")
    return folder / "results/rest"


def test_the_demo_finds_the_planted_transitions(demo):
    truth = read_json(demo / "simulated/derivatives/truth/sub-01/truth.json")["transitions"]
    found = read_table(demo / "transitions/transitions.tsv").query("primary")
    for task, times in truth.items():
        own = found[found["recording"] == task]
        np.testing.assert_allclose(own["time"], times, atol=4)
        np.testing.assert_allclose(own["annotated_time"], times, atol=0.01)
    overall = read_table(demo / "transitions/performance.tsv").query("subject == 'all'")
    assert overall["f1"].idxmax() == overall["primary"].idxmax()
    assert len(read_table(demo / "transitions/segments.tsv")) == len(found) + 2


def test_a_replayed_stream_gives_the_stored_scores(demo):
    recording = read_cleaned(demo / "preprocessed/01/cleaned")[0]
    microvolts = 1e6 * recording.open().get_data()
    tracker, stored = (
        TransitionTracker(128),
        read_table(demo / "transitions/subjects/01/scores.tsv"),
    )
    packets = np.array_split(microvolts - microvolts.mean(axis=0), 1000, axis=1)
    parts = [tracker.push(packet) for packet in packets]
    for method in CAUSAL:
        own = stored[(stored["recording"] == recording.name) & (stored["method"] == method)]
        np.testing.assert_allclose(own["time"], np.concatenate([part.times for part in parts]))
        replayed = np.concatenate([part.scores[method] for part in parts])
        np.testing.assert_allclose(own["score"], replayed, rtol=1e-6)


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    """Four channels, brief markers only, and a second recording of three seconds."""
    folder, rng = tmp_path_factory.mktemp("plain"), np.random.default_rng(0)
    raws = [plain_eeg(rng, ("TP9", "AF7", "AF8", "TP10"), seconds) for seconds in (40, 3)]
    return Run(
        folder, data=write_recordings(folder, [{"raw": raw, "subject": "1"} for raw in raws])
    )


def test_without_states_or_enough_signal_the_report_says_so(plain):
    assert plain.transitions().query("primary").empty
    assert plain.table("performance").empty
    text = plain.section()
    assert "finds no transition" in text
    assert "nothing here is scored" in text
    assert "Too little clean EEG to look for transitions: Subject 1, r1_raw." in text


def test_named_markers_are_scored_and_any_method_can_lead(plain):
    plain.transitions(events="left", methods="crv")
    row = plain.table("performance").iloc[-1]
    assert (row.method, row.primary, row.n_annotated) == ("crv", True, 8)


@pytest.mark.parametrize(
    ("options", "message"),
    [({"window": 0.05}, "r0_raw.fif.*0.13 or more"), ({"events": "lfet"}, "Did you mean 'left'")],
)
def test_impossible_settings_are_refused(plain, options, message):
    with pytest.raises(InputError, match=message):
        plain.transitions(**options)


def test_epochs_are_refused(tmp_path, rng):
    mne.make_fixed_length_epochs(plain_eeg(rng), 2).save(tmp_path / "a-epo.fif")
    (tmp_path / "table.tsv").write_text("subject\tpath\n1\ta-epo.fif\n")
    with pytest.raises(InputError, match=r"a-epo\.fif.*needs continuous EEG"):
        Run(tmp_path, data={"table": tmp_path / "table.tsv"}).transitions()


def test_real_joins_of_open_and_closed_eyes_are_found(tmp_path, real_data):
    rows, joins = [], {}
    for folder in sorted((real_data / "eegmmidb").glob("S*")):
        runs = [
            mne.io.read_raw_edf(folder / f"{folder.name}R0{n}.edf", preload=True) for n in (1, 2)
        ]
        # Filtered first, since a step at the join would give it away.
        opened, closed = (run.crop(0, 60).filter(1, 40).get_data() for run in runs)
        for first, second, join in ((opened, closed, 60), (closed, opened, 25)):
            values = np.hstack(
                [first[:, : join * 160], second[:, : (35 if join == 60 else 60) * 160]]
            )
            rows.append({"raw": mne.io.RawArray(values, runs[0].info), "subject": folder.name})
            joins[f"r{len(joins)}_raw"] = join
    run = Run(tmp_path, data=write_recordings(tmp_path, rows))
    found = run.transitions(methods="segmentation")
    hits = found[(found["time"] - found["recording"].map(joins)).abs() <= 4]["recording"].nunique()
    assert hits >= 11
    assert len(found) - hits <= 12


def test_a_real_state_column_gives_annotated_transitions(tmp_path, real_data):
    run = Run(tmp_path, data=eye_state(tmp_path, real_data))
    run.transitions()
    # Of its 23, two lie within a window of the recording's ends.
    assert len(run.table("annotated")) == 21
    assert (run.table("performance")["chance_precision"] > 0.5).all()
