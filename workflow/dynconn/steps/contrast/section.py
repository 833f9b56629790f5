"""Draws the contrast section of the report."""

from pathlib import Path

from dynconn.analyses.contrast.study import read_labelled
from dynconn.io.results import read_arrays, read_json
from dynconn.io.stored.axes import channels_of
from dynconn.report.contrast.results import ContrastResults
from dynconn.report.contrast.section import contrast_section
from dynconn.settings.analyses.contrast import ContrastSettings
from dynconn.settings.design import StudyDesign


def run(
    tests: Path,
    edges: Path,
    components: Path,
    expression: Path,
    lobes: Path,
    lobe_tests: Path,
    measure_tests: Path,
    arrays: Path,
    truth: list[Path],
    section: Path,
    figures: Path,
    settings: ContrastSettings,
    design: StudyDesign,
) -> None:
    stored = read_arrays(arrays)
    channels, positions = channels_of(stored)
    results = ContrastResults(
        tests=read_labelled(tests),
        edges=read_labelled(edges),
        components=read_labelled(components),
        expression=read_labelled(expression),
        lobes=read_labelled(lobes),
        lobe_tests=read_labelled(lobe_tests),
        measure_tests=read_labelled(measure_tests),
        arrays=stored,
        channels=channels,
        positions=positions,
        truth=read_json(truth[0] / "truth.json") if truth else {},
        settings=settings,
        design=design,
    )
    contrast_section(results, figures).write(section)
