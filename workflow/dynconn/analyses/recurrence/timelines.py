"""From each window's state to visits, each subject's dynamics, and their comparisons."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from dynconn.comparisons.tables import compare_features
from dynconn.methods.recurrence.agreement import matched
from dynconn.methods.recurrence.dynamics import dynamics, visits
from dynconn.settings.analyses.recurrence import VerdictSettings
from dynconn.settings.design import StudyDesign

CELL = ["subject", "session", "condition"]
METRICS = ["occupancy", "dwell_time", "visits_per_minute"]
WHOLE, UNLABELLED = "all", "unlabelled"
# The share of their time that a subject spends in a state, at least, to count as having it.
_VISITED = 0.02


def with_cells(windows: pd.DataFrame, design: StudyDesign) -> pd.DataFrame:
    """Fills in the conditions, pools sessions unless they are compared, and numbers the stretches.

    A stretch is a run of windows of one recording and condition.
    """
    condition = windows["condition"].astype(object)
    table = windows.assign(
        condition=condition.fillna(UNLABELLED if condition.notna().any() else WHOLE),
        session=windows["session"] if design.sessions else None,
    )
    return table.assign(stretch=_run_numbers(table, ["subject", "recording", "condition"]))


def visit_table(windows: pd.DataFrame, column: str) -> pd.DataFrame:
    recordings = _run_numbers(windows, ["subject", "recording"])
    own = visits(windows[column].to_numpy(), windows["place"].to_numpy(), recordings)
    table = windows.iloc[own.firsts][["subject", "recording", "start"]]
    return table.assign(stop=windows["stop"].to_numpy()[own.lasts], state=own.states)


def state_table(windows: pd.DataFrame, n_states: int) -> pd.DataFrame:
    """A row per state, over all subjects."""
    names = pd.RangeIndex(1, n_states + 1, name="state")
    stays = visit_table(windows, "state").eval("length = stop - start")
    shares = pd.crosstab(windows["subject"], windows["state"], normalize="index")
    both = (windows[column].to_numpy() - 1 for column in ("state", "kmeans_state"))
    columns = {
        "occupancy": shares.mean(),
        "n_subjects": (shares >= _VISITED).sum(),
        "n_visits": stays["state"].value_counts(),
        "kmeans_agreement": pd.Series(matched(next(both), next(both), n_states)[1], names),
    }
    table = pd.DataFrame({name: own.reindex(names).fillna(0) for name, own in columns.items()})
    table.insert(1, "dwell_time", stays.groupby("state")["length"].mean())
    return table.astype({"n_subjects": int, "n_visits": int}).reset_index()


def dynamics_tables(windows: pd.DataFrame, n_states: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row per cell and state, and a row per cell and ordered pair of states."""
    states, pairs = zip(*_each_cell(windows, n_states), strict=True)
    return pd.concat(states, ignore_index=True), pd.concat(pairs, ignore_index=True)


def _each_cell(windows: pd.DataFrame, n_states: int) -> Iterator[tuple[pd.DataFrame, pd.DataFrame]]:
    names = np.arange(1, n_states + 1)
    for cell, rows in windows.groupby(CELL, dropna=False, sort=False):
        labels, window = dict(zip(CELL, cell, strict=True)), (rows["stop"] - rows["start"]).mean()
        states, places, stretches = (rows[own].to_numpy() for own in ("state", "place", "stretch"))
        own = dynamics(states - 1, places, stretches, n_states)
        values = (own.occupancy, own.dwell * window, own.rate * 60 / window)
        totals = own.steps.sum(axis=1, keepdims=True)
        ends = {"state": names.repeat(n_states), "next_state": np.tile(names, n_states)}
        shares = (own.steps / np.where(totals, totals, np.nan)).ravel()
        yield (
            pd.DataFrame(labels | {"state": names} | dict(zip(METRICS, values, strict=True))),
            pd.DataFrame(labels | ends | {"count": own.steps.ravel(), "probability": shares}),
        )


def compare_dynamics(
    windows: pd.DataFrame, n_states: int, design: StudyDesign, settings: VerdictSettings, seed: int
) -> pd.DataFrame:
    """All metrics of all states are one family. With one state there is nothing to compare."""
    known = _equally_cut(windows[windows["condition"] != UNLABELLED], design)
    states, pairs = dynamics_tables(known, n_states)
    pairs = pairs[pairs["state"] != pairs["next_state"]]
    labels = states[CELL].iloc[::n_states].reset_index(drop=True)
    parts = [(states, metric) for metric in METRICS] + [(pairs, "probability")]
    values = np.hstack([own[metric].to_numpy().reshape(len(labels), -1) for own, metric in parts])
    features = pd.concat(
        own.head(len(own) // len(labels)).filter(["state", "next_state"]).assign(metric=metric)
        for own, metric in parts
    )[["metric", "state", "next_state"]]
    if n_states == 1:
        labels, values = labels[:0], values[:0]
    tests = compare_features(
        values, labels, features, design, seed, settings.permutations, settings.alpha
    )
    return tests.astype({"next_state": "Int64"})


def _equally_cut(windows: pd.DataFrame, design: StudyDesign) -> pd.DataFrame:
    """Cuts long stretches to about the length of the shortest kind.

    A stretch's ends cut visits short, so a shorter condition would seem to have briefer visits.
    """
    by_stretch = windows.assign(group=windows["subject"].map(design.groups)).groupby("stretch")
    kinds = by_stretch[["group", "session", "condition"]].first().assign(size=by_stretch.size())
    shortest = kinds.groupby(list(kinds)[:3], dropna=False)["size"].median().min()
    sizes = windows["stretch"].map(kinds["size"])
    pieces = by_stretch.cumcount() * (sizes / shortest).round().clip(lower=1) // sizes
    return windows.assign(stretch=_run_numbers(windows.assign(piece=pieces), ["stretch", "piece"]))


def _run_numbers(table: pd.DataFrame, columns: list[str]) -> np.ndarray:
    return (table[columns] != table[columns].shift()).any(axis=1).cumsum().to_numpy()
