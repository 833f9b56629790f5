"""Gathers the subjects' sources, and averages their maps on the template cortex."""

from pathlib import Path

import pandas as pd

from dynconn.analyses.sources.averaging import average_subjects
from dynconn.analyses.sources.group import XYZ, accuracy_rows, cohort_members, group_peak_rows
from dynconn.io.head.template import cortex_of
from dynconn.io.results import (
    open_arrays,
    read_json,
    read_tables,
    write_arrays,
    write_table,
)
from dynconn.methods.sources.scoring import planted_during
from dynconn.settings.analyses.sources import GroupSettings


def run(
    folders: list[Path],
    cohort: Path,
    head: Path,
    truth: list[Path],
    peaks: Path,
    regions: Path,
    fits: Path,
    validation: Path,
    group_peaks: Path,
    accuracy: Path,
    maps: Path,
    settings: GroupSettings,
) -> None:
    members = cohort_members(cohort, settings)
    folders = [folder for folder in folders if (folder / "fits.tsv").exists()]
    taking_part = pd.DataFrame(sorted(members), columns=["subject", "condition"])
    tables = {}
    for path in (peaks, regions, fits, validation):
        tables[path] = read_tables(folder / path.name for folder in folders).merge(taking_part)
        write_table(path, tables[path])
    with open_arrays(head) as template:
        positions = cortex_of(template).positions
    group = average_subjects(folders, members, positions, settings.smoothing)
    write_arrays(maps, group)
    columns = ["condition", "solver", "primary", "rank", *XYZ, "strength", "region", "n_near"]
    write_table(
        group_peaks, group_peak_rows(group, tables[peaks], settings), [*columns, "n_subjects"]
    )
    columns = ["subject", "condition", "solver", "primary", "planted", "rank", "error"]
    planted = {}
    if truth and "time" in group.dims:
        planted = planted_during(read_json(truth[0] / "truth.json"), group["time"].to_numpy())
    write_table(accuracy, accuracy_rows(tables[peaks], planted), columns)
