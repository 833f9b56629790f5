"""The lagged edges of each subject and of the group."""

from typing import Any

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
from dynconn.methods.granger.directions import by_lag
from dynconn.methods.granger.group import edge_p_values
from dynconn.methods.granger.model import edge_weights
from dynconn.methods.permutation import smallest_sign_flip_p
from dynconn.settings.analyses.granger import GroupSettings

LABELS = ("method", "primary", *PAIR)
SUBJECT_VALUES = (
    *("weight", "net", "f_statistic", "t_statistic", "p_value", "p_adjusted"),
    *("significant", "one_way"),
)
GROUP_VALUES = (
    *("weight", "net", "n_subjects", "n_significant", "p_adjusted", "significant"),
    *("n_tested", "one_way"),
)
_AT_NO_LAG = ("partial_correlation", "correlation")


def subject_edges(model: xr.Dataset, method: str, alpha: float) -> xr.Dataset:
    own = model.sel(estimator=method)
    coefficients, p_values = own["coefficient"].to_numpy(), own["p_value"].to_numpy()
    off_diagonal = ~np.eye(len(p_values), dtype=bool)
    # The share of variance that an edge explains beyond chance.
    forward, backward = (
        (own[name].to_numpy() - 1) * model.attrs["n_lags"] / model.attrs["n_rows"]
        for name in ("f_statistic", "f_reversed")
    )
    values = {"weight": np.where(off_diagonal, edge_weights(coefficients), np.nan)}
    values |= {"net": coefficients.sum(axis=0), "forward": forward, "backward": backward}
    values["p_adjusted"] = adjusted(p_values, off_diagonal)
    values["significant"] = values["p_adjusted"] <= alpha
    instantaneous = (own[name].to_numpy() for name in _AT_NO_LAG)
    values["one_way"] = by_lag(
        values["significant"], p_values <= alpha, forward, backward, *instantaneous
    )
    kept = own[["f_statistic", "t_statistic", "t_reversed", "p_value", *_AT_NO_LAG]]
    return kept.reset_coords(drop=True).assign({k: (PAIR, v) for k, v in values.items()})


def group_edges(
    subjects: list[xr.Dataset], settings: GroupSettings, rng: np.random.Generator
) -> xr.Dataset:
    """Only subjects with a valid test count. With too few, an edge needs most of them."""
    every = on_all_regions(subjects)
    each = {str(name): every[name].to_numpy() for name in every.data_vars}
    tested = np.isfinite(each["p_value"])
    values = {name: mean_of_known(each[name]) for name in ("weight", "net")}
    values["n_subjects"] = np.isfinite(each["weight"]).sum(axis=0)
    values["n_significant"] = (each["significant"] == 1).sum(axis=0)
    values["n_tested"] = tested.sum(axis=0)
    values["p_adjusted"] = np.full(tested.shape[1:], np.nan)
    n_valid, pairs = tested.any(axis=(1, 2)).sum(), tested.any(axis=0)
    if smallest_sign_flip_p(n_valid) > settings.alpha:
        for name in ("significant", "one_way"):
            values[name] = (each[name] == 1).sum(axis=0) > n_valid / 2
    else:
        valid = {name: np.where(tested, array, np.nan) for name, array in each.items()}
        values["p_adjusted"][pairs] = edge_p_values(
            valid["t_statistic"][:, pairs],
            valid["t_reversed"][:, pairs],
            settings.permutations,
            rng,
        )
        values["significant"] = values["p_adjusted"] <= settings.alpha
        means = (mean_of_known(valid[n]) for n in ("forward", "backward", *_AT_NO_LAG))
        values["one_way"] = by_lag(values["significant"], values["significant"], *means)
    return xr.Dataset({k: (PAIR, v) for k, v in values.items()}, {end: every[end] for end in PAIR})


def edge_rows(edges: xr.Dataset, **labels: Any) -> pd.DataFrame:
    columns = SUBJECT_VALUES if "subject" in labels else GROUP_VALUES
    return pair_rows(labels, edges, columns, np.isfinite(edges["weight"].to_numpy()))
