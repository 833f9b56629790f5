"""The links of each subject and of the group, with the directions that hold."""

import numpy as np
import pandas as pd
import xarray as xr

from dynconn.analyses.granger.pairs import (
    PAIR,
    adjusted,
    mean_of_known,
    on_all_regions,
    pair_rows,
)
from dynconn.methods.granger.directions import by_skew, skew_p_values
from dynconn.methods.granger.group import link_p_values
from dynconn.methods.permutation import smallest_sign_flip_p
from dynconn.settings.analyses.granger import GroupSettings

_VERDICT = ("partial_correlation", "p_adjusted", "significant", "direction", "evidence")
SUBJECT_VALUES = (*_VERDICT, "correlation", "p_value")
GROUP_VALUES = (*_VERDICT, "correlation", "n_subjects", "n_significant")


def subject_links(model: xr.Dataset, edges: xr.Dataset | None, alpha: float) -> xr.Dataset:
    """`edges` are those of the lagged method that may give a direction."""
    names = ("correlation", "partial_correlation", "coskew")
    values = {name: model[name].to_numpy() for name in names}
    values["p_value"] = model["link_p_value"].to_numpy()
    upper = adjusted(values["p_value"], _upper(values["p_value"]))
    values["p_adjusted"] = np.fmin(upper, upper.T)
    values["significant"] = values["p_adjusted"] <= alpha
    values["by_skew"] = _by_skew(values, model["skew_p_value"].to_numpy(), alpha)
    return _with_lags(values, model, edges)


def group_links(
    subjects: list[xr.Dataset],
    edges: xr.Dataset | None,
    settings: GroupSettings,
    rng: np.random.Generator,
) -> xr.Dataset:
    """With too few subjects for a test, a link or a direction counts if most of them have it."""
    every = on_all_regions(subjects)
    each = {str(name): every[name].to_numpy() for name in every.data_vars}
    names = ("correlation", "partial_correlation", "coskew")
    values = {name: mean_of_known(each[name]) for name in names}
    values["n_subjects"] = np.isfinite(each["correlation"]).sum(axis=0)
    values["n_significant"] = (each["significant"] == 1).sum(axis=0)
    upper, pairs = np.full(values["correlation"].shape, np.nan), _upper(values["correlation"])
    if smallest_sign_flip_p(len(subjects)) > settings.alpha:
        for name in ("significant", "by_skew"):
            values[name] = (each[name] == 1).sum(axis=0) > len(subjects) / 2
        return _with_lags(values | {"p_adjusted": upper}, every, edges)
    partial, plain = each["partial_correlation"][:, pairs], each["correlation"][:, pairs]
    upper[pairs] = link_p_values(partial, plain, settings.leak, settings.permutations, rng)
    values["p_adjusted"] = np.fmin(upper, upper.T)
    values["significant"] = values["p_adjusted"] <= settings.alpha
    values["by_skew"] = _by_skew(values, skew_p_values(each["coskew"]), settings.alpha)
    return _with_lags(values, every, edges)


def link_rows(links: xr.Dataset, **labels: str) -> pd.DataFrame:
    """A link whose two kinds of evidence disagree has no direction."""
    skew, lag = links["by_skew"].to_numpy(), links["by_lag"].to_numpy()
    runs = (skew | lag) & ~(skew | lag).T
    kinds = ((skew | skew.T) + 2 * (lag | lag.T)) * (runs | runs.T)
    worded = links.assign(
        direction=(PAIR, np.array(["unknown", "a_to_b", "b_to_a"])[runs + 2 * runs.T]),
        evidence=(PAIR, np.array(["none", "skew", "lag", "both"])[kinds]),
    )
    columns = SUBJECT_VALUES if labels else GROUP_VALUES
    return pair_rows(labels, worded, columns, _upper(links["correlation"].to_numpy()), ("a", "b"))


def _upper(matrix: np.ndarray) -> np.ndarray:
    return np.triu(np.isfinite(matrix), 1)


def _by_skew(values: dict[str, np.ndarray], p_values: np.ndarray, alpha: float) -> np.ndarray:
    positive = values["significant"] & (values["partial_correlation"] > 0)
    return by_skew(values["coskew"], p_values, positive, alpha)


def _with_lags(
    values: dict[str, np.ndarray], axes: xr.Dataset, edges: xr.Dataset | None
) -> xr.Dataset:
    by_lag = values["significant"] & (False if edges is None else edges["one_way"].to_numpy())
    arrays = {name: (PAIR, array) for name, array in (values | {"by_lag": by_lag}).items()}
    return xr.Dataset(arrays, {end: axes[end].to_numpy() for end in PAIR})
