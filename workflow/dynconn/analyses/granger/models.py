"""The rows that sum up a subject's lagged models: their errors, and PARAFAC's atoms."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from dynconn.methods.granger.estimates import relative_error

PREDICTION_COLUMNS = (
    *("subject", "method", "primary", "n_lags", "lag", "error", "relative_error"),
    *("standard_error", "lagged_tests", "inflation"),
)
ATOM_COLUMNS = (
    *("subject", "atom", "source", "target", "amplitude", "peak_lag", "peak_lag_volumes"),
    *("overlap", "p_value", "p_reverse", "significant"),
    *(f"{end}_{axis}" for end in ("sender", "receiver") for axis in "xyz"),
)


def prediction_rows(model: xr.Dataset) -> Iterator[dict[str, Any]]:
    reference, methods = model["own_past_error"].to_numpy(), model["estimator"].to_numpy()
    errors = dict(zip(methods, model["error"].to_numpy(), strict=True)) | {"own_past": reference}
    for method, own in errors.items():
        ratio, standard_error = relative_error(own, reference)
        n_lags = model.sizes["lag"] if method == "parafac" else model.attrs["n_lags"]
        yield (
            {"subject": model.attrs["subject"], "method": method, "primary": method == methods[0]}
            | {"n_lags": n_lags, "lag": n_lags * model.attrs["tr"], "error": own.mean()}
            | {"relative_error": ratio, "standard_error": standard_error}
            | {name: model.attrs[name] for name in ("lagged_tests", "inflation")}
        )


def atom_rows(model: xr.Dataset, alpha: float) -> Iterator[dict[str, Any]]:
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
