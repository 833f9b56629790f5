"""Draws the network-states section of the report."""

from pathlib import Path

from dynconn.io.results import read_arrays, read_json, read_table
from dynconn.io.stored.axes import channels_of
from dynconn.report.states.differences import Differences
from dynconn.report.states.results import StatesResults
from dynconn.report.states.section import states_section
from dynconn.settings.analyses.states import StatesSettings
from dynconn.settings.design import StudyDesign


def run(
    change_points: Path,
    evidence: Path,
    states: Path,
    edges: Path,
    hubs: Path,
    episodes: Path,
    maps: Path,
    tests: Path,
    clusters: Path,
    courses: Path,
    differences: Path,
    components: Path,
    expression: Path,
    truth: list[Path],
    section: Path,
    figures: Path,
    lone_subject: bool,
    settings: StatesSettings,
    design: StudyDesign,
) -> None:
    drawn = read_arrays(evidence)
    channels, positions = channels_of(drawn)
    compared = (tests, clusters, courses, differences, components, expression)
    results = StatesResults(
        change_points=read_table(change_points),
        states=read_table(states),
        edges=read_table(edges),
        hubs=read_table(hubs),
        episodes=read_table(episodes),
        differences=Differences(design, *map(read_table, compared)),
        evidence=drawn,
        maps=read_arrays(maps),
        channels=channels,
        positions=positions,
        truth=read_json(truth[0] / "truth.json") if truth else {},
        lone_subject=lone_subject,
        settings=settings,
    )
    states_section(results, figures).write(section)
