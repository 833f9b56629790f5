"""Gathers the subjects' sources, and averages their maps on the template cortex."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from dynconn.analyses.sources.averaging import average_subjects
from dynconn.errors import InputError, listing
from dynconn.io.head.template import cortex_of
from dynconn.io.results import (
    open_arrays,
    read_json,
    read_table,
    read_tables,
    write_arrays,
    write_table,
)
from dynconn.methods.sources.peaks import find_peaks
from dynconn.methods.sources.scoring import match_peaks
from dynconn.settings.analyses.sources import GroupSettings

NEAR_MM = 30
_XYZ = ["x", "y", "z"]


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
    columns = ["condition", "solver", "primary", "rank", *_XYZ, "strength", "region", "n_near"]
    write_table(group_peaks, _group_peaks(group, tables[peaks], settings), [*columns, "n_subjects"])
    columns = ["subject", "condition", "solver", "primary", "planted", "rank", "error"]
    planted = read_json(truth[0] / "truth.json").get("dipoles", {}) if truth else {}
    write_table(accuracy, _accuracy(tables[peaks], planted), columns)


def cohort_members(cohort: Path, settings: GroupSettings) -> set[tuple[str, str]]:
    """The pairs of subject and condition, or difference, that count in group results."""
    table = read_table(cohort)
    members = set(zip(table["subject"], table["condition"], strict=True))
    for name, pair in settings.differences.items():
        both = [own for own in table["subject"] if all((own, part) in members for part in pair)]
        if not both:
            raise InputError(
                f"`sources.differences`: no subject has both '{pair[0]}' and '{pair[1]}'. "
                f"The conditions are: {listing(table['condition'].unique())}."
            )
        members |= {(subject, name) for subject in both}
    return members


def _group_peaks(
    group: xr.Dataset, peaks: pd.DataFrame, settings: GroupSettings
) -> Iterator[dict[str, Any]]:
    positions, names = group["positions"].to_numpy(), group["site_region"].to_numpy()
    strongest = peaks[peaks["rank"] == 1]
    for (condition, solver), own in strongest.groupby(["condition", "solver"], sort=False):
        values = group["strength"].sel(condition=condition, solver=solver).to_numpy()
        found = find_peaks(values, positions, settings.peak_distance, settings.peaks)
        for rank, site in enumerate(found, start=1):
            distances = np.linalg.norm(own[_XYZ].to_numpy() - positions[site], axis=1)
            yield (
                {"condition": condition, "solver": solver, "primary": own["primary"].iloc[0]}
                | dict(zip(_XYZ, positions[site].round(1), strict=True))
                | {"rank": rank, "strength": values[site], "region": names[site]}
                | {"n_near": (distances <= NEAR_MM).sum()}
                | {"n_subjects": int(group["n_subjects"].sel(condition=condition))}
            )


def _accuracy(peaks: pd.DataFrame, planted: dict[str, list[dict]]) -> Iterator[dict[str, Any]]:
    keys = ["subject", "condition", "solver", "primary"]
    for labels, own in peaks[peaks["condition"].isin(list(planted))].groupby(keys, sort=False):
        places = np.array([dipole["position"] for dipole in planted[labels[1]]])
        for index, (peak, error) in enumerate(
            zip(*match_peaks(places, own[_XYZ].to_numpy()), strict=True)
        ):
            found = {"planted": index + 1, "rank": peak + 1, "error": error}
            yield dict(zip(keys, labels, strict=True)) | found
