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
    nodes, positions = channels_of(maps)
    results = RecurrenceResults(
        sessions=[entry for folder in cut for entry in read_json(folder / "sessions.json")],
        test=next(read_table(stationarity).itertuples()),
        windows=read_table(windows),
        selection=read_table(selection),
        states=read_table(states),
        visits=read_table(visits),
        kmeans_visits=read_table(kmeans_visits),
        dynamics=read_table(dynamics),
        probabilities=read_table(probabilities),
        tests=read_table(tests),
        planted=read_tables(planted) if planted else pd.DataFrame(),
        maps=maps,
        nodes=nodes,
        positions=positions,
        simulated=simulated,
        design=design,
        settings=settings,
    )
    recurrence_section(results, figures).write(section)
