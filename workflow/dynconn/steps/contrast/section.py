"""Draws the contrast section of the report."""

from pathlib import Path

from dynconn.io.axes import channels_of
from dynconn.io.results import read_arrays, read_json, read_table
from dynconn.report.contrast.results import ContrastResults
from dynconn.report.contrast.section import contrast_section
from dynconn.settings.analyses.contrast import ContrastSettings


def run(
    tests: Path,
    edges: Path,
    lobes: Path,
    lobe_tests: Path,
    arrays: Path,
    truth: list[Path],
    section: Path,
    figures: Path,
    settings: ContrastSettings,
) -> None:
    stored = read_arrays(arrays)
    channels, positions = channels_of(stored)
    results = ContrastResults(
        tests=read_table(tests).fillna({"condition": ""}),
        edges=read_table(edges).fillna({"condition": ""}),
        lobes=read_table(lobes).fillna({"group": ""}),
        lobe_tests=read_table(lobe_tests).fillna({"condition": ""}),
        arrays=stored,
        channels=channels,
        positions=positions,
        truth=read_json(truth[0] / "truth.json") if truth else {},
        settings=settings,
    )
    contrast_section(results, figures).write(section)
