"""Draws the replication report."""

from pathlib import Path

from dynconn.io.results import read_json, write_json
from dynconn.report.pages import write_page
from dynconn.report.replication import replication_sections


def run(judged: Path, page: Path, figures: Path, summary: Path, full: bool, seed: int) -> None:
    claims = read_json(judged)
    sections = [section.record for section in replication_sections(claims, figures, full)]
    subtitle = f"{len(claims)} claims, with the {'full' if full else 'quick'} setting"
    write_json(summary, write_page(page, "Replication", subtitle, True, sections, seed))
