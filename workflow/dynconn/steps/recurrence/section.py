"""Draws the recurring states section of the report."""

from pathlib import Path

import pandas as pd

from dynconn.io.results import read_arrays, read_json, read_table, read_tables, write_table
from dynconn.io.stored.axes import channels_of
from dynconn.io.stored.quality import COLUMNS, merge_quality
from dynconn.report.recurrence.results import RecurrenceResults
from dynconn.report.recurrence.section import recurrence_section
from dynconn.settings.analyses.recurrence import RecurrenceSettings
from dynconn.settings.design import StudyDesign


def run(
    cut: list[Path],
    bold: list[Path],
    truth: list[Path],
    windows: Path,
    stationarity: Path,
    selection: Path,
    states: Path,
    networks: Path,
    visits: Path,
    kmeans_visits: Path,
    dynamics: Path,
    probabilities: Path,
    tests: Path,
    section: Path,
    quality: Path,
    figures: Path,
    simulated: bool,
    design: StudyDesign,
    settings: RecurrenceSettings,
) -> None:
    if bold:
        merge_quality(bold, [], quality)
    else:
        write_table(quality, [], COLUMNS)
    maps = read_arrays(networks)
    planted = [file for folder in truth if (file := folder / "visits.tsv").is_file()]
    tables = (windows, selection, states, visits, kmeans_visits, dynamics, probabilities, tests)
    results = RecurrenceResults(
        [entry for folder in cut for entry in read_json(folder / "sessions.json")],
        next(read_table(stationarity).itertuples()),
        *map(read_table, tables),
        read_tables(planted) if planted else pd.DataFrame(),
        maps,
        *channels_of(maps),
        simulated,
        design,
        settings,
    )
    recurrence_section(results, figures).write(section)
