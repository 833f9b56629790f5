"""Who counts in the group's results, its peaks, and their distance from a planted truth."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from dynconn.errors import InputError, listing
from dynconn.io.results import (
    read_table,
)
from dynconn.methods.permutation import sign_flip_test
from dynconn.methods.sources.peaks import find_peaks
from dynconn.methods.sources.scoring import match_peaks
from dynconn.settings.analyses.sources import GroupSettings

NEAR_MM = 30
XYZ = ["x", "y", "z"]
PERMUTATIONS = 4999
POWER_KEYS = ["condition", "band", "region"]
TEST_COLUMNS = [*POWER_KEYS, "change", "n_subjects", "p_value", "p_adjusted", "significant"]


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


def group_peak_rows(
    group: xr.Dataset, peaks: pd.DataFrame, settings: GroupSettings
) -> Iterator[dict[str, Any]]:
    positions, names = group["positions"].to_numpy(), group["site_region"].to_numpy()
    strongest = peaks[peaks["rank"] == 1]
    for (condition, solver), own in strongest.groupby(["condition", "solver"], sort=False):
        values = group["strength"].sel(condition=condition, solver=solver).to_numpy()
        found = find_peaks(values, positions, settings.peak_distance, settings.peaks)
        for rank, site in enumerate(found, start=1):
            distances = np.linalg.norm(own[XYZ].to_numpy() - positions[site], axis=1)
            yield (
                {"condition": condition, "solver": solver, "primary": own["primary"].iloc[0]}
                | dict(zip(XYZ, positions[site].round(1), strict=True))
                | {"rank": rank, "strength": values[site], "region": names[site]}
                | {"n_near": (distances <= NEAR_MM).sum()}
                | {"n_subjects": int(group["n_subjects"].sel(condition=condition))}
            )


def accuracy_rows(peaks: pd.DataFrame, planted: dict[str, list[dict]]) -> Iterator[dict[str, Any]]:
    keys = ["subject", "condition", "solver", "primary"]
    having = [condition for condition, own in planted.items() if own]
    for labels, own in peaks[peaks["condition"].isin(having)].groupby(keys, sort=False):
        places = np.array([dipole["position"] for dipole in planted[labels[1]]])
        for index, (peak, error) in enumerate(
            zip(*match_peaks(places, own[XYZ].to_numpy()), strict=True)
        ):
            found = {"planted": index + 1, "rank": peak + 1, "error": error}
            yield dict(zip(keys, labels, strict=True)) | found


def change_tests(
    table: pd.DataFrame, alpha: float, rng: np.random.Generator
) -> Iterator[dict[Any, Any]]:
    """Sign flips over a condition's bands and regions; then Bonferroni over the conditions."""
    by_condition = table.dropna(subset="change").groupby("condition", sort=False)
    for condition, own in by_condition:
        wide = own.pivot(index="subject", columns=["band", "region"], values="change").dropna(
            axis=1
        )
        p_values = sign_flip_test(wide.to_numpy(), PERMUTATIONS, rng)
        adjusted = np.minimum(1, p_values * by_condition.ngroups)
        tests = wide.mean().reset_index(name="change")
        tests = tests.assign(condition=condition, n_subjects=len(wide), p_value=p_values)
        tests = tests.assign(p_adjusted=adjusted, significant=adjusted <= alpha)
        yield from tests.to_dict("records")
