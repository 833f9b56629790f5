"""Writes the page that links to all the others."""

from pathlib import Path

from dynconn.io.results import read_json
from dynconn.report.pages import write_index


def run(summaries: list[Path], index: Path) -> None:
    write_index(index, [read_json(summary) for summary in summaries])
