"""The group's band power, and whether it changes."""

from pathlib import Path

import pandas as pd
import xarray as xr

from dynconn.analyses.sources.averaging import Smoother, mean_over, of_members
from dynconn.analyses.sources.group import POWER_KEYS, TEST_COLUMNS, change_tests, cohort_members
from dynconn.io.head.template import cortex_of
from dynconn.io.results import open_arrays, read_arrays, write_arrays, write_table
from dynconn.seeds import generator
from dynconn.settings.analyses.sources import GroupSettings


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
        columns=["subject", *POWER_KEYS, "power", "change"]
    )
    write_table(band_power, table)
    rng = generator(seed, "sources", "power")
    write_table(power_tests, change_tests(table, settings.alpha, rng), TEST_COLUMNS)
    write_arrays(power_maps, mean_over(changes) if changes else xr.Dataset())
