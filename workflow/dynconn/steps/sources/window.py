"""Finds the window of the group's response."""

from pathlib import Path

from dynconn.analyses.sources.window import Pairs, group_window
from dynconn.io.results import write_json


def run(epochs: list[Path], cohort: Path, window: Path, differences: Pairs) -> None:
    write_json(window, {"window": group_window(epochs, cohort, differences)})
