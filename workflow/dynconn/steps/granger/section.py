"""Draws the Granger section of the report."""

from pathlib import Path

from dynconn.io.results import read_arrays, read_json, read_table
from dynconn.report.granger.results import MOST_SUBJECTS_DRAWN, GrangerResults
from dynconn.report.granger.section import granger_section
from dynconn.settings.analyses.granger import GrangerSettings
from dynconn.settings.design import StudyDesign


def run(
    models: list[Path],
    bold: list[Path],
    links: Path,
    group_links: Path,
    link_tests: Path,
    link_subjects: Path,
    edges: Path,
    group_edges: Path,
    prediction: Path,
    atoms: Path,
    truth: list[Path],
    section: Path,
    figures: Path,
    settings: GrangerSettings,
    design: StudyDesign,
) -> None:
    subject_links = read_table(links)
    results = GrangerResults(
        links=subject_links if len(models) == 1 else read_table(group_links),
        subject_links=subject_links,
        link_tests=read_table(link_tests),
        link_subjects=read_table(link_subjects),
        edges=read_table(edges if len(models) == 1 else group_edges),
        prediction=read_table(prediction),
        atoms=read_table(atoms),
        models=[read_arrays(path) for path in models[:MOST_SUBJECTS_DRAWN]],
        applied=[run for folder in bold for run in read_json(folder / "recordings.json")],
        truth=read_json(truth[0] / "truth.json") if truth else {},
        n_subjects=len(models),
        settings=settings,
        design=design,
    )
    granger_section(results, figures).write(section)
