"""What Snakemake reruns, on a copy of the workflow so that its code can be edited."""

import re
import shutil
import subprocess

import numpy as np
import pytest

from dynconn.simulate.scalp import CAP_32
from support import ROOT, plain_eeg, snakemake

QUICK = {"measures": ["plv"], "surrogates": 19, "bootstraps": 3}
PAGES = {"all", "report_page", "report_index", "states_section"}
GROUP = PAGES | {"states_change_points", "states_summaries", "states_compare"}
NETWORKS = GROUP | {"connectivity_networks", "connectivity_align"}


def config(table="two.tsv", states=None, **sections):
    study = {"data": {"table": table}, "analyses": {"states": QUICK | (states or {})}}
    return {"studies": {"my study": study | sections}}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    """A folder with a finished study, and the copy of the workflow that ran it."""
    folder, root = tmp_path_factory.mktemp("a study"), tmp_path_factory.mktemp("checkout")
    for name in ("workflow", "envs"):
        shutil.copytree(ROOT / name, root / name)
    for name in ("Snakefile", "config.yaml"):
        shutil.copy(ROOT / name, root)
    rows = []
    for number in range(3):
        plain_eeg(np.random.default_rng(number), CAP_32[::4]).save(folder / f"{number}_raw.fif")
        rows.append(f"0{number}\t{number}_raw.fif\n")
    (folder / "two.tsv").write_text("subject\tpath\n" + "".join(rows[:2]))
    (folder / "three.tsv").write_text("subject\tpath\n" + "".join(rows))
    (folder / "wrong.tsv").write_text("subject\tpath\n01\tnowhere.edf\n")
    snakemake(folder, config(), root=root)
    return folder, root


def planned(finished, settings):
    """The rules that a dry run would run, and the subjects that they concern."""
    folder, root = finished
    output = snakemake(folder, settings, "--dry-run", root=root).stdout
    rules = set(re.findall(r"^(?:local)?rule (\w+):", output, re.MULTILINE))
    return {rule for rule in rules if "provenance" not in rule}, set(
        re.findall(r"subject=(\w+)", output)
    )


def test_a_second_run_does_nothing_and_the_demo_is_not_merged_in(finished):
    assert planned(finished, config()) == (set(), set())
    assert not (finished[0] / "results/flanker").exists()


@pytest.mark.parametrize(
    ("changed", "rules"),
    [
        (config(states={"top_share": 0.2}), PAGES | {"states_summaries"}),
        (config(states={"min_duration": 0.2}), GROUP),
        (config(states={"band": [5, 8]}), NETWORKS),
        (
            config(epochs={"reject": 200}),
            NETWORKS | {"preprocess_epochs", "preprocess_cohort", "report_subjects"},
        ),
    ],
)
def test_a_setting_reruns_only_what_depends_on_it(finished, changed, rules):
    assert planned(finished, changed)[0] == rules


@pytest.mark.parametrize(
    ("file", "rules"),
    [
        ("methods/states/hull.py", GROUP),
        ("methods/states/summaries.py", PAGES | {"states_summaries"}),
        ("report/templates/style.css", PAGES - {"states_section"} | {"report_subjects"}),
        ("simulate/networks.py", set()),
    ],
)
def test_an_edit_reruns_only_what_reaches_the_file(finished, file, rules):
    path = finished[1] / "workflow/dynconn" / file
    original = path.read_bytes()
    path.write_bytes(original + b"\n")
    try:
        assert planned(finished, config())[0] == rules
    finally:
        path.write_bytes(original)


def test_a_new_subject_reruns_no_other(finished):
    assert planned(finished, config("three.tsv"))[1] == {"02"}


def test_a_change_of_group_reruns_only_group_steps(finished):
    table = "subject\tpath\tgroup\n00\t0_raw.fif\ta\n01\t1_raw.fif\tb\n"
    (finished[0] / "grouped.tsv").write_text(table)
    assert planned(finished, config("grouped.tsv")) == (
        GROUP | {"preprocess_cohort", "connectivity_align"},
        set(),
    )


def test_an_analysis_that_no_study_has_is_named(finished):
    result = snakemake(finished[0], config(), "contrast", "states", root=finished[1])
    assert result.stdout.count("No study has") == 1 and "`contrast: {}`" in result.stdout


def test_preprocessing_alone_gives_its_quality_table(finished):
    snakemake(finished[0], config(), "preprocess", root=finished[1])
    results = finished[0] / "results/my study"
    assert (results / "preprocessed/quality.tsv").read_text() == (
        results / "quality.tsv"
    ).read_text()


def test_the_graph_and_snakemakes_own_report(finished):
    folder, root = finished
    graph = snakemake(folder, config(), "--dag", "dot", root=root).stdout
    assert "states_change_points" in graph
    if shutil.which("dot"):
        subprocess.run(
            ["dot"],
            input=graph[graph.index("digraph") :],
            text=True,
            check=True,
            capture_output=True,
        )
    snakemake(folder, config(), "--report", str(folder / "report.html"), root=root)
    assert "waveform" in (folder / "report.html").read_text()


@pytest.mark.parametrize(
    ("faulty", "message"),
    [
        (config("wrong.tsv"), "nowhere.edf does not exist"),
        (config("absent.tsv"), "absent.tsv does not exist"),
        (config(states={"bnad": [4, 7]}), "Did you mean 'band'?"),
        (config(epochs={"conditions": {"hit": ["left"], "miss": ["rihgt"]}}), "'miss'"),
    ],
)
def test_a_mistake_stops_with_a_plain_message(finished, tmp_path, faulty, message):
    for file in finished[0].glob("*.*"):
        if file.is_file():
            shutil.copy(file, tmp_path)
    result = snakemake(tmp_path, faulty, check=False)
    assert result.returncode != 0
    assert message in result.stdout and "Traceback" not in result.stdout
