"""Runs the steps of `granger` in this process, and scores links against a known network."""

import pandas as pd

from dynconn.io.results import read_json, read_table
from dynconn.settings.analyses.granger import GrangerSettings
from dynconn.settings.design import StudyDesign
from dynconn.settings.recording import Recording
from dynconn.steps.fmri import clean
from dynconn.steps.granger import fit, tables

TABLES = (
    *("links", "group_links", "link_tests", "link_subjects"),
    *("edges", "group_edges", "prediction", "atoms"),
)


def analyse(folder, subjects, draw=False, design=None, **options):
    """Run the steps on each subject's list of recordings; return the tables and the section."""
    given = {"settings": GrangerSettings(**options)}
    bold = [folder / f"bold{number}" for number in range(len(subjects))]
    models = [path.with_suffix(".nc") for path in bold]
    for runs, cleaned, model in zip(subjects, bold, models, strict=True):
        clean.run(cleaned, runs, False, **given)
        arrays = [run.arrays for run in runs if run.arrays]
        cells = [(run.condition or "", "") for run in runs]
        fit.run(cleaned, arrays, model, runs[0].subject, **given, cells=cells)
    files = {name: folder / f"{name}.tsv" for name in TABLES}
    given["design"] = design or StudyDesign()
    tables.run(models, bold, **files, quality=folder / "quality.tsv", **given, seed=0)
    results = {name: read_table(path) for name, path in files.items()}
    if draw:
        from dynconn.steps.granger import section

        drawn = {"section": folder / "section.json", "figures": folder / "figures"}
        section.run(models, bold, **files, truth=[], **drawn, **given)
        results["section"] = read_json(drawn["section"])
    return results


def region_run(folder, name, series, subject="01", tr=2.0, columns=None, **labels):
    columns = columns or [f"R{number}" for number in range(len(series))]
    pd.DataFrame(series.T, columns=columns).to_csv(folder / f"{name}.csv", index=False)
    return Recording(subject=subject, name=name, bold=folder / f"{name}.csv", tr=tr, **labels)


def pairs_of(rows, ends=("source", "target")):
    return set(zip(rows[ends[0]], rows[ends[1]], strict=True))


def arrows(links):
    """The (source, target) of each link with a direction."""
    return pairs_of(links[links["direction"] == "a_to_b"], "ab") | pairs_of(
        links[links["direction"] == "b_to_a"], "ba"
    )
