"""Each subject's visits and dynamics, and their comparison under the study's design."""

from pathlib import Path

from dynconn.analyses.recurrence import timelines
from dynconn.io.results import read_table, write_table
from dynconn.settings.analyses.recurrence import VerdictSettings
from dynconn.settings.design import StudyDesign


def run(
    windows: Path,
    stationarity: Path,
    visits: Path,
    kmeans_visits: Path,
    dynamics: Path,
    probabilities: Path,
    tests: Path,
    design: StudyDesign,
    settings: VerdictSettings,
    seed: int,
) -> None:
    table = timelines.with_cells(read_table(windows), design)
    n_states = int(read_table(stationarity)["n_states"].iloc[0])
    write_table(visits, timelines.visit_table(table, "state"))
    write_table(kmeans_visits, timelines.visit_table(table, "kmeans_state"))
    found = timelines.dynamics_tables(table, n_states)
    for path, rows in zip((dynamics, probabilities), found, strict=True):
        rows.insert(1, "group", rows["subject"].map(design.groups))
        write_table(path, rows)
    write_table(tests, timelines.compare_dynamics(table, n_states, design, settings, seed))
