"""Draws the seizure section of the report."""

from pathlib import Path

from dynconn.io.results import read_arrays, read_json, read_table
from dynconn.report.seizure.results import SeizureResults
from dynconn.report.seizure.section import seizure_section
from dynconn.settings.analyses.seizure import SeizureSettings


def run(
    performance: Path,
    events: Path,
    roc: Path,
    tradeoff: Path,
    thresholds: Path,
    timelines: Path,
    inventory: Path,
    quality: Path,
    excerpts: Path,
    truth: list[Path],
    section: Path,
    figures: Path,
    settings: SeizureSettings,
) -> None:
    results = SeizureResults(
        performance=read_table(performance),
        events=read_table(events, ["channels"]),
        roc=read_table(roc),
        tradeoff=read_table(tradeoff),
        thresholds=read_table(thresholds),
        timelines=read_table(timelines),
        inventory=read_table(inventory),
        quality=read_table(quality),
        excerpts=[read_arrays(file) for file in sorted(excerpts.glob("*.nc"))],
        truth=[read_json(folder / "truth.json") for folder in truth],
        settings=settings,
    )
    seizure_section(results, figures).write(section)
