"""A row per recording with what cleaning took and what it left, the oddest first."""

from typing import Any

import numpy as np
import pandas as pd

from dynconn.methods.artefacts import robust_spread

SHARES = ("bad_channels", "bad_time", "lost_trials")
SIZES = ("amplitude", "eyes", "muscle")
COLUMNS = (
    *("subject", "recording", *SHARES, "components", *SIZES),
    *(f"z_{name}" for name in (*SHARES, *SIZES)),
    *("oddness", "odd"),
)
# Without a floor, a study of near-equal recordings would find a trifle odd.
_LEAST_SHARE_SPREAD, _LEAST_LOG_SPREAD = 0.05, 0.25
_ODD = 3.5


def overview(
    entries: list[dict[str, Any]], log: pd.DataFrame, trials: pd.DataFrame
) -> pd.DataFrame:
    """`entries` are those of the cleaned folders' indexes, and `trials` the kept ones."""
    logs = dict(iter(log.groupby(["subject", "recording"])))
    kept = trials.groupby(["subject", "recording"]).size()
    rows = []
    for entry in entries:
        key, applied = (entry["subject"], entry["name"]), entry["applied"]
        own = logs.get(key, log[:0])
        done = own["item"] + " " + own["action"]
        lost, n_kept = int((done == "trial dropped").sum()), kept.get(key, 0)
        replaced = done.isin(["channel interpolated", "channel dropped"])
        replaced &= ~own["reason"].str.startswith("not in").astype(bool)
        rows.append(
            {
                "subject": key[0],
                "recording": key[1],
                "bad_channels": replaced.sum() / applied["inspected"],
                "lost_trials": lost / (lost + n_kept) if lost + n_kept else None,
                "components": (done == "component removed").sum()
                if applied.get("components")
                else None,
            }
            | applied.get("signal", {})
        )
    table = pd.DataFrame(rows).reindex(columns=list(COLUMNS))
    table = table.astype(dict.fromkeys([*SHARES, *SIZES, "components"], float))
    for name in SHARES:
        table[f"z_{name}"] = _robust_z(table[name], _LEAST_SHARE_SPREAD).clip(lower=0)
    for name in SIZES:
        z = _robust_z(np.log(table[name].clip(lower=1e-6)), _LEAST_LOG_SPREAD)
        # A quiet recording is usually a good one, and only a very faint one is odd.
        table[f"z_{name}"] = np.maximum(z, -z / 2 if name == "amplitude" else 0)
    scores = table.filter(regex="^z_").fillna(0)
    table["oddness"], table["odd"] = np.sqrt((scores**2).sum(axis=1)), scores.max(axis=1) > _ODD
    return table.sort_values(["odd", "oddness"], ascending=False, kind="stable", ignore_index=True)


def _robust_z(values: pd.Series, least: float) -> pd.Series:
    known = values.dropna().to_numpy()
    if not len(known):
        return values
    return (values - np.median(known)) / max(float(robust_spread(known)), least)
