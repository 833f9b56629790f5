"""Draws the transitions section of the report."""

from pathlib import Path

from dynconn.io.results import read_arrays, read_json, read_table
from dynconn.io.stored.axes import channels_of
from dynconn.report.transitions.results import MOST_TIMELINES, Change, TransitionsResults
from dynconn.report.transitions.section import transitions_section
from dynconn.settings.analyses.transitions import TransitionsSettings


def run(
    detected: list[Path],
    transitions: Path,
    annotated: Path,
    performance: Path,
    section: Path,
    figures: Path,
    simulated: bool,
    settings: TransitionsSettings,
) -> None:
    listed = [(folder, own) for folder in detected for own in read_json(folder / "recordings.json")]
    shown = listed[:MOST_TIMELINES]
    tables = {folder: read_table(folder / "scores.tsv") for folder in dict(shown)}
    results = TransitionsResults(
        recordings=[record for _, record in listed],
        transitions=read_table(transitions),
        annotated=read_table(annotated),
        performance=read_table(performance),
        scores=[
            tables[folder][tables[folder]["recording"] == record["recording"]]
            for folder, record in shown
        ],
        changes=[_change(folder / record["change"]) for folder, record in shown],
        simulated=simulated,
        settings=settings,
    )
    transitions_section(results, figures).write(section)


def _change(path: Path) -> Change | None:
    arrays = read_arrays(path)
    if "change" not in arrays:
        return None
    return Change(arrays.attrs["time"], arrays["change"].to_numpy(), *channels_of(arrays))
