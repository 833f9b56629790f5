"""Draws the network-states section of the report."""

from pathlib import Path

from dynconn.io.results import read_arrays, read_json, read_table
from dynconn.io.stored.axes import channels_of
from dynconn.report.states.results import StatesResults
from dynconn.report.states.section import states_section
from dynconn.settings.analyses.states import StatesSettings


def run(
    change_points: Path,
    evidence: Path,
    states: Path,
    edges: Path,
    hubs: Path,
    episodes: Path,
    maps: Path,
    truth: list[Path],
    section: Path,
    figures: Path,
    lone_subject: bool,
    settings: StatesSettings,
) -> None:
    drawn = read_arrays(evidence)
    channels, positions = channels_of(drawn)
    results = StatesResults(
        change_points=read_table(change_points),
        states=read_table(states),
        edges=read_table(edges),
        hubs=read_table(hubs),
        episodes=read_table(episodes),
        evidence=drawn,
        maps=read_arrays(maps),
        channels=channels,
        positions=positions,
        truth=read_json(truth[0] / "truth.json") if truth else {},
        lone_subject=lone_subject,
        settings=settings,
    )
    states_section(results, figures).write(section)
