"""Source × target arrays: joined across subjects, and written out as rows."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy.stats import false_discovery_control

PAIR = ("source", "target")


def adjusted(p_values: np.ndarray, tested: np.ndarray) -> np.ndarray:
    """P-values adjusted for the false discovery rate among the `tested`; NaN for the others."""
    tested, result = tested & np.isfinite(p_values), np.full(p_values.shape, np.nan)
    result[tested] = false_discovery_control(p_values[tested])
    return result


def on_all_regions(subjects: Iterable[xr.Dataset]) -> xr.Dataset:
    """Subject × source × target, as floats with NaN where a subject lacks a region."""
    subjects = list(subjects)
    names = list(dict.fromkeys(name for each in subjects for name in each["source"].to_numpy()))
    axes = dict.fromkeys(PAIR, names)
    return xr.concat([each.astype(np.float32).reindex(axes) for each in subjects], "subject")


def mean_of_known(values: np.ndarray) -> np.ndarray:
    """Along the first axis; NaN where no subject has a value."""
    return np.ma.masked_invalid(values).mean(axis=0).filled(np.nan)


def pair_rows(
    labels: Mapping[str, Any],
    arrays: xr.Dataset,
    columns: Iterable[str],
    chosen: np.ndarray,
    ends: tuple[str, str] = PAIR,
) -> pd.DataFrame:
    """A row for each chosen pair. Text is categorical, which keeps millions of rows fast."""
    places, names = np.nonzero(chosen), arrays["source"].to_numpy()
    table = pd.DataFrame(
        dict(labels)
        | {e: pd.Categorical.from_codes(p, names) for e, p in zip(ends, places, strict=True)}
        | {name: arrays[name].to_numpy()[places] for name in columns}
    )
    return table.astype(dict.fromkeys(table.select_dtypes(["object", "string"]), "category"))
