"""A trial with two groups, two conditions and two sessions, from recordings to its section."""

import mne
import numpy as np
import pytest
from scipy.signal import hilbert

from dynconn.io.results import read_json
from dynconn.simulate.scalp import rhythm
from in_process import Run, write_recordings

CHANNELS, SFREQ, SECONDS = ["F3", "F4", "C3", "C4", "P3", "P4"], 64.0, 62


def recording(rng, coupled, power):
    """A rhythm at F3 that P4 follows after targets, and one of its own at C3 and C4."""
    n_times, onsets = round(SECONDS * SFREQ), np.arange(1.0, SECONDS - 1)
    names = np.resize(["target", "other"], len(onsets))
    sources = rhythm(10, 3, n_times, SFREQ, rng)
    share = coupled * (np.arange(n_times) // SFREQ % 2 == 1)
    data = rng.normal(size=(6, n_times))
    data[0] += sources[0]
    data[5] += (
        share * np.real(np.exp(1j) * hilbert(sources[0])) + np.sqrt(1 - share**2) * sources[1]
    )
    data[2:4] += power * sources[2]
    raw = mne.io.RawArray(1e-5 * data, mne.create_info(CHANNELS, SFREQ, "eeg"))
    return raw.set_annotations(mne.Annotations(onsets, 0, names))


@pytest.fixture(scope="module")
def trial(tmp_path_factory):
    """Treatment couples F3 and P4 after targets. One source's power follows the score."""
    folder, rng, rows = tmp_path_factory.mktemp("trial"), np.random.default_rng(1), []
    for number, score in enumerate(rng.uniform(0, 1, 14)):
        group = "treated" if number >= 8 else "control"
        labels = {"subject": f"{number:02d}", "group": group, "score": f"{score:.2f}"}
        labels["age"] = str(rng.integers(20, 60))
        for session in ("pre", "post"):
            raw = recording(rng, 0.9 * (group == "treated") * (session == "post"), 0.4 + score)
            rows.append(labels | {"session": session, "raw": raw})
    design = {
        "covariates": "age",
        "correlates": "score",
        "interaction": True,
        "sessions": "compare",
    }
    sections = {"preprocess": {"reference": "none", "band": [1, 25]}, "epochs": {"window": [0, 1]}}
    run = Run(folder, data=write_recordings(folder, rows), design=design, **sections)
    run.contrast(distances="matrix", permutations=999)
    return run


def test_the_planted_interactions_are_found_as_coupling_on_their_edge(trial):
    rows = trial.table("tests").query("significant and comparison == 'interaction'")
    places = {("target", "post − pre"), ("target − other", "post")}
    assert set(zip(rows["condition"], rows["session"], strict=True)) == places
    assert set(rows["kind"]) == {"coupling"}
    edges = trial.table("edges").query("comparison == 'interaction'")
    assert edges[["source", "target"]].to_numpy().tolist() == [["F3", "P4"]] * 2


def test_a_source_that_follows_the_score_is_not_called_coupling(trial):
    rows = trial.table("tests").query("significant and comparison == 'correlate'")
    assert len(rows) == 4
    assert set(rows["adjusted_for"]) == {"age, group"}
    assert set(rows["kind"]) - {"unclear"} == {"activity"}


def test_the_measures_are_a_tidy_table(trial):
    measures = trial.table("measures")
    assert len(measures) == 14 * 2 * 2 * (4 + 3 * 6)
    assert not measures.duplicated(["subject", "session", "condition", "metric", "node"]).any()
    assert set(measures["session"]) == {"pre", "post"}
    notes = trial.table("measure_tests").query("significant and node == 'all'")
    assert notes.query("metric == 'strength'")["note"].isna().all()


def test_the_section_says_what_was_adjusted_for(trial):
    assert "adjusted for age, and correlations for the group." in trial.section()
    assert "Freedman and Lane 1983" in read_json(trial.folder / "section.json")["methods"]
