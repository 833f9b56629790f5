import numpy as np
import pandas as pd
import pytest
import xarray as xr

from dynconn.comparisons.questions import comparisons_of
from dynconn.errors import InputError
from dynconn.io.results import read_json, read_table
from dynconn.settings.design import StudyDesign
from dynconn.simulate.faces import EASY, HARD
from in_process import Run, write_recordings
from support import plain_eeg, snakemake

FACES = {"window": [-0.2, 0.8], "conditions": {name: name for name in (*EASY, *HARD)}}
FOUR = ("TP9", "AF7", "AF8", "TP10")
MATRIX = {"distances": "matrix", "permutations": 999}


@pytest.fixture(scope="module")
def faces(tmp_path_factory):
    return Run(tmp_path_factory.mktemp("faces"), data={"simulate": "faces"}, epochs=FACES)


def test_the_demo_separates_easy_from_hard_faces_and_nothing_else(faces):
    tests = faces.contrast(**MATRIX).query("primary and significant")
    assert set(zip(tests["a"], tests["b"], strict=True)) == {(a, b) for a in EASY for b in HARD}
    lobes = faces.table("lobe_tests").query("a == 'positive' and b == 'negated'")
    largest = lobes.loc[lobes["change"].idxmax()]
    assert (largest.source, largest.target, largest.significant) == ("frontal", "frontal", True)
    assert set(faces.table("edges")["a"]) <= set(EASY)


def test_the_target_runs_and_a_lone_subject_is_tested_in_blocks(tmp_path):
    study = {"data": {"simulate": {"kind": "faces", "subjects": 1, "effect": 3}}}
    study |= {"epochs": FACES, "analyses": {"contrast": {}}}
    snakemake(tmp_path, {"studies": {"faces": study}}, "contrast")
    folder = tmp_path / "results/faces/contrast"
    tests = read_table(folder / "tests.tsv")
    assert len(tests) == 8 * 3 * 6
    assert tests.query("primary and a == 'positive' and b == 'negated'")["significant"].item()
    assert "With one subject" in (folder / "section.json").read_text(encoding="utf-8")
    with xr.open_dataset(folder / "networks.nc") as arrays:
        np.testing.assert_allclose(arrays["mean"], arrays["mean"].to_numpy().mT)


def study(folder, rng, labels, channels=FOUR, events=("left", "right"), **sections):
    rows = [{"raw": plain_eeg(rng, channels, events=events)} | row for row in labels]
    return Run(folder, data=write_recordings(folder, rows), **sections)


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    labels = [{"subject": f"0{n}", "group": group} for n, group in enumerate(["=a"] * 3 + ["<b>"])]
    return study(tmp_path_factory.mktemp("small"), np.random.default_rng(0), labels)


def test_a_group_of_one_is_described_and_too_few_subjects_are_named(small):
    tests = small.contrast(**MATRIX).query("primary")
    assert tests["p_value"].isna().tolist() == [False, True, True]
    assert tests["a"].tolist() == ["left", "=a", "=a"]
    text = small.section()
    assert "2 comparisons have no test: there are too few subjects." in text
    assert "too few subjects for any result" in text and "over half" not in text


@pytest.mark.parametrize("measure", ["covariance", "coherence", "plv", "pli", "heat_kernel"])
def test_every_measure_works_with_every_distance_on_four_channels(small, measure):
    tests = small.contrast(measure=measure, average_first=measure == "covariance")
    assert np.isfinite(tests.query("comparison == 'conditions'")[["statistic", "p_value"]]).all(
        axis=None
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"band": [8, 70]}, "Nyquist"),
        ({"window": [0, 3]}, "epochs run from"),
        ({"window": [0, 0.01]}, "needs 4 samples"),
        ({"measure": "plv", "window": [0, 0.1]}, "fewer than two frequencies"),
    ],
)
def test_impossible_settings_are_refused(small, options, message):
    with pytest.raises(InputError, match=f"Subject 00.*{message}"):
        small.contrast(**options)


def test_trials_lost_to_a_rare_event_are_counted_and_named(tmp_path, rng):
    events = ("left", "right") * 7 + ("stray",)
    run = study(tmp_path, rng, [{"subject": "1"}], events=events, epochs={"min_trials": 1})
    run.contrast(**MATRIX)
    assert "“stray” has 1 trial, so 3 of 15 were used" in run.section()
    assert "Of 15 clean trials, 3 were used" in (tmp_path / "section.json").read_text("utf-8")


def test_a_subject_left_alone_by_exclusion_is_not_said_to_be_tested(tmp_path, rng):
    rows = [
        {"raw": plain_eeg(rng, FOUR, events=events), "subject": subject}
        for subject, events in {"1": ("left", "right"), "2": ("left",)}.items()
    ]
    run = Run(tmp_path, data=write_recordings(tmp_path, rows), epochs={"incomplete": "exclude"})
    run.contrast(**MATRIX)
    assert "Only subject 1 is left" in run.section()
    methods = read_json(tmp_path / "section.json")["methods"]
    assert "block" not in methods and "were tested" not in methods


def test_one_condition_without_groups_is_refused(tmp_path, rng):
    with pytest.raises(InputError, match="nothing to compare"):
        study(tmp_path, rng, [{"subject": "1"}], events=("tone",)).contrast()


def test_conditions_that_no_subject_shares_are_compared_between_subjects(tmp_path, rng):
    labels = [{"subject": str(n), "condition": name} for n, name in enumerate("xxyyy")]
    run = study(tmp_path, rng, labels, tuple("klmno"), epochs={"incomplete": "keep"})
    (row,) = run.contrast(**MATRIX).query("primary").itertuples()
    assert (row.paired, row.n_a, row.n_b) == (False, 2, 3)
    assert run.table("lobes").empty
    assert "with 2 and 3" in run.section()


def test_real_open_and_closed_eyes_differ(tmp_path, real_data):
    run = Run(tmp_path, data={"table": real_data / "eegmmidb/rest.tsv"})
    assert run.contrast(**MATRIX).query("primary")["p_adjusted"].item() == 1 / 32


def test_real_muse_markers_give_conditions_but_four_subjects_are_too_few(tmp_path, real_data):
    epochs = {"window": [-0.1, 0.5], "conditions": {"house": "1", "face": "2"}}
    run = Run(tmp_path, data={"table": real_data / "muse-faces/recordings.tsv"}, epochs=epochs)
    assert run.contrast(**MATRIX).query("primary")["smallest_p"].item() == 1 / 8


def test_real_groups_are_compared_in_each_condition(tmp_path, real_data):
    run = Run(tmp_path, data={"table": real_data / "uci-erp/recordings.tsv"})
    tests = run.contrast(**MATRIX).query("primary")
    assert tests["comparison"].tolist() == ["conditions"] * 3 + ["groups"] * 3
    assert np.isfinite(tests[["p_adjusted", "effect_high"]]).all(axis=None)


def test_real_averages_of_errors_differ_from_correct_ones(tmp_path, real_data):
    table = read_table(real_data / "ern-averages/recordings.tsv")
    data = {"table": real_data / "ern-averages/recordings.tsv"}
    run = Run(tmp_path, data=data | {"subjects": table["subject"].tolist()[:12]})
    assert run.contrast(**MATRIX).query("primary")["significant"].item()


@pytest.mark.parametrize(("n_both", "paired", "size"), [(0, False, 4), (1, False, 4), (5, True, 5)])
def test_conditions_are_compared_in_the_design_with_more_subjects(n_both, paired, size):
    rows = [(f"{name}{n}", name) for name in ("drug", "placebo") for n in range(4)]
    rows += [(f"both{n}", name) for name in ("drug", "placebo") for n in range(n_both)]
    labels = pd.DataFrame(rows, columns=["subject", "condition"]).assign(group="", block=1)
    (comparison,) = comparisons_of(labels, StudyDesign())
    a, b = comparison.sides
    assert (comparison.is_paired, len(a), len(b)) == (paired, size, size)
    assert set(labels["condition"][a]) == {"drug"}
    assert list(labels["subject"][a].str.startswith("both")) == [paired] * size
