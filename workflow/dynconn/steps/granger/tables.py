"""Gathers the subjects' models into tables, and tests the edges across subjects."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy.stats import false_discovery_control

from dynconn.io.results import read_arrays, read_tables, write_table
from dynconn.methods.granger.estimates import relative_error
from dynconn.methods.granger.model import edge_weights
from dynconn.methods.permutation import sign_flip_test, smallest_sign_flip_p
from dynconn.seeds import generator
from dynconn.settings.analyses.granger import GroupSettings

ATOM_COLUMNS = (
    *("subject", "atom", "source", "target", "amplitude", "peak_lag", "peak_lag_volumes"),
    *("overlap", "p_value", "p_reverse", "significant"),
    *(f"{end}_{axis}" for end in ("sender", "receiver") for axis in "xyz"),
)


def run(
    models: list[Path],
    bold: list[Path],
    edges: Path,
    group_edges: Path,
    prediction: Path,
    atoms: Path,
    quality: Path,
    settings: GroupSettings,
    seed: int,
) -> None:
    edge_tables, comparable = [], True
    prediction_rows: list[dict[str, Any]] = []
    atom_rows: list[dict[str, Any]] = []
    for path in models:
        model = read_arrays(path)
        edge_tables += [
            _edges(model, name, settings.alpha) for name in model["estimator"].to_numpy()
        ]
        prediction_rows += _prediction(model)
        atom_rows += _atoms(model, settings.alpha)
        # One subject's cluster 3 is not another's.
        comparable &= model.attrs["grouping"] != "clusters" or len(models) == 1
    table = pd.concat(edge_tables, ignore_index=True)
    methods = table.groupby("method", sort=False)
    group = pd.concat(_group(rows, settings, generator(seed, "granger")) for _, rows in methods)
    write_table(edges, table)
    write_table(group_edges, group if comparable else group[:0])
    write_table(prediction, prediction_rows)
    write_table(atoms, atom_rows, ATOM_COLUMNS)
    write_table(quality, read_tables(folder / "quality.tsv" for folder in bold))


def _edges(model: xr.Dataset, method: str, alpha: float) -> pd.DataFrame:
    own, names = model.sel(estimator=method), model["source"].to_numpy()
    pairs = np.nonzero(~np.eye(len(names), dtype=bool))
    coefficients = own["coefficient"].to_numpy()
    columns = {"subject": model.attrs["subject"], "method": method}
    columns |= {"primary": method == model["estimator"].to_numpy()[0]}
    columns |= {"source": names[pairs[0]], "target": names[pairs[1]]}
    columns |= {"weight": edge_weights(coefficients)[pairs], "net": coefficients.sum(axis=0)[pairs]}
    for name in ("f_statistic", "t_statistic", "p_value"):
        columns[name] = own[name].to_numpy()[pairs]
    p_values = columns["p_value"]
    adjusted = p_values if np.isnan(p_values).any() else false_discovery_control(p_values)
    return pd.DataFrame(columns | {"p_adjusted": adjusted, "significant": adjusted <= alpha})


def _group(edges: pd.DataFrame, settings: GroupSettings, rng: np.random.Generator) -> pd.DataFrame:
    """With too few subjects for a test, an edge counts if most of them have it."""
    pairs = edges.groupby(["method", "primary", "source", "target"], sort=False)
    table = pairs.agg(
        weight=("weight", "mean"),
        net=("net", "mean"),
        n_subjects=("subject", "size"),
        n_significant=("significant", "sum"),
    ).reset_index()
    subjects, labels = pd.factorize(edges["subject"])
    if edges["t_statistic"].isna().all() or smallest_sign_flip_p(len(labels)) > settings.alpha:
        return table.assign(p_adjusted=np.nan, significant=table["n_significant"] > len(labels) / 2)
    statistics = np.zeros((len(labels), len(table)))
    statistics[subjects, pairs.ngroup()] = edges["t_statistic"]
    p_values = sign_flip_test(statistics, settings.permutations, rng)
    return table.assign(p_adjusted=p_values, significant=p_values <= settings.alpha)


def _prediction(model: xr.Dataset) -> Iterator[dict[str, Any]]:
    reference, methods = model["own_past_error"].to_numpy(), model["estimator"].to_numpy()
    errors = dict(zip(methods, model["error"].to_numpy(), strict=True)) | {"own_past": reference}
    for method, own in errors.items():
        ratio, standard_error = relative_error(own, reference)
        n_lags = model.sizes["lag"] if method == "parafac" else model.attrs["n_lags"]
        yield (
            {"subject": model.attrs["subject"], "method": method, "primary": method == methods[0]}
            | {"n_lags": n_lags, "lag": n_lags * model.attrs["tr"], "error": own.mean()}
            | {"relative_error": ratio, "standard_error": standard_error}
        )


def _atoms(model: xr.Dataset, alpha: float) -> Iterator[dict[str, Any]]:
    for index in range(model.sizes.get("atom", 0)):
        atom = model.isel(atom=index)
        peak_lag = int(np.abs(atom["lag_profile"].to_numpy()).argmax()) + 1
        row = {"subject": model.attrs["subject"], "atom": index + 1}
        row |= {"amplitude": atom["amplitude"].item(), "peak_lag": peak_lag * model.attrs["tr"]}
        row |= {"peak_lag_volumes": peak_lag, "overlap": (atom["sender"] @ atom["receiver"]).item()}
        row |= {"p_value": atom["p_forward"].item(), "p_reverse": atom["p_reverse"].item()}
        row["significant"] = row["p_value"] * model.sizes["atom"] <= alpha
        for end, column in (("sender", "source"), ("receiver", "target")):
            weights = atom[end].to_numpy()
            row[column] = pd.Series(weights**2).groupby(model["region"].to_numpy()).sum().idxmax()
            for axis in set("xyz") & set(model.coords):
                row[f"{end}_{axis}"] = model[axis].to_numpy()[weights.argmax()]
        yield row
