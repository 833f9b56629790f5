"""The group's band power, and whether it changes."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from dynconn.analyses.sources.averaging import Smoother, mean_over, of_members
from dynconn.io.head.template import cortex_of
from dynconn.io.results import open_arrays, read_arrays, write_arrays, write_table
from dynconn.methods.permutation import sign_flip_test
from dynconn.seeds import generator
from dynconn.settings.analyses.sources import GroupSettings
from dynconn.steps.sources.group import cohort_members

PERMUTATIONS = 4999
_KEYS = ["condition", "band", "region"]
_TEST_COLUMNS = [*_KEYS, "change", "n_subjects", "p_value", "p_adjusted", "significant"]


def run(
    folders: list[Path],
    cohort: Path,
    head: Path,
    band_power: Path,
    power_tests: Path,
    power_maps: Path,
    settings: GroupSettings,
    seed: int,
) -> None:
    members = cohort_members(cohort, settings)
    with open_arrays(head) as template:
        smooth = Smoother(cortex_of(template).positions, settings.smoothing)
    rows, changes = [], []
    for folder in (folder for folder in folders if (folder / "power.nc").exists()):
        with open_arrays(folder / "estimates.nc") as estimates:
            subject, positions = estimates.attrs["subject"], estimates["positions"].to_numpy()
        arrays = of_members(read_arrays(folder / "power.nc"), subject, members)
        own = arrays["power"].to_dataframe().reset_index()
        if "comparison" in arrays.dims:
            arrays = of_members(arrays, subject, members, "comparison").drop_dims("condition")
            arrays = arrays.rename(comparison="condition")
            change = arrays["power_change"].rename("change").to_dataframe().reset_index()
            own = own.merge(change, how="outer")
            if len(change):
                maps = smooth(arrays["map_change"], positions)
                changes.append(
                    xr.Dataset({"map_change": maps, "course_change": arrays["course_change"]})
                )
        rows.append(own.assign(subject=subject))
    table = pd.concat(rows or [pd.DataFrame()]).reindex(
        columns=["subject", *_KEYS, "power", "change"]
    )
    write_table(band_power, table)
    rng = generator(seed, "sources", "power")
    write_table(power_tests, change_tests(table, settings.alpha, rng), _TEST_COLUMNS)
    write_arrays(power_maps, mean_over(changes) if changes else xr.Dataset())


def change_tests(
    table: pd.DataFrame, alpha: float, rng: np.random.Generator
) -> Iterator[dict[str, Any]]:
    """Sign flips over a condition's bands and regions; then Bonferroni over the conditions."""
    by_condition = table.dropna(subset="change").groupby("condition", sort=False)
    for condition, own in by_condition:
        wide = own.pivot(index="subject", columns=["band", "region"], values="change").dropna(
            axis=1
        )
        p_values = np.ones(wide.shape[1])
        if len(wide) > 1:
            p_values = sign_flip_test(wide.to_numpy(), PERMUTATIONS, rng)
        for (band, region), change, p_value in zip(
            wide.columns, wide.mean(), p_values, strict=True
        ):
            adjusted = min(1.0, p_value * by_condition.ngroups)
            values = (
                condition,
                band,
                region,
                change,
                len(wide),
                p_value,
                adjusted,
                adjusted <= alpha,
            )
            yield dict(zip(_TEST_COLUMNS, values, strict=True))
