"""Stored arrays have a `band` axis only where `bands` is set; otherwise `band` is a label."""

from typing import Any, TypeVar

import numpy as np
import pandas as pd
import xarray as xr

Results = TypeVar("Results")


def join_bands(each: dict[str, xr.Dataset], as_axis: bool) -> xr.Dataset:
    """One data set from those of each band, which hold only what depends on the band."""
    labelled = [arrays.assign_coords(band=name) for name, arrays in each.items()]
    if not as_axis:
        return labelled[0]
    return xr.concat(labelled, "band", "all", "minimal", "override", join="outer")


def band_names(arrays: xr.Dataset) -> list[str]:
    return [str(name) for name in np.atleast_1d(arrays["band"])]


def in_band(arrays: xr.Dataset, name: str) -> xr.Dataset:
    return arrays.sel(band=name) if "band" in arrays.dims else arrays


def by_band(results: Results, arrays: xr.Dataset) -> dict[str, Results]:
    """A dataclass of results, with its tables and arrays cut down to each band of `arrays`."""

    def cut(value: Any, band: str) -> Any:
        if isinstance(value, pd.DataFrame) and "band" in value:
            return value[value["band"] == band]
        return in_band(value, band) if isinstance(value, xr.Dataset) else value

    fields = vars(results).items()
    return {
        band: type(results)(**{name: cut(value, band) for name, value in fields})
        for band in band_names(arrays)
    }
