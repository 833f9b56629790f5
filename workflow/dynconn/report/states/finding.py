"""The opening of the network-states section."""

from typing import Any

import pandas as pd

from dynconn.report.states.differences import differences_finding
from dynconn.report.states.results import LABELS, StatesResults
from dynconn.report.verdicts import unexplained, verdict_finding
from dynconn.report.words import milliseconds, number, series


def finding(results: StatesResults) -> str:
    """The verdict first, since a measure alone cannot say that a network changed."""
    states, keys = results.states[results.states["primary"]], ["band", "condition"]
    verdicts = states.groupby(keys, sort=False)[["p_coupling", "p_activity"]].min().reset_index()
    kinds = states.groupby(keys, sort=False)["kind"].agg(_overall).to_numpy()
    verdicts = verdicts.assign(kind=kinds)
    verdicts["place"] = [_place(row, results) for row in verdicts.itertuples()]
    locked = not results.evidence.attrs["consecutive"]
    opening = verdict_finding(verdicts, "changed", "case", locked)
    if not locked:
        opening = f"These pieces are locked to no event, so their times mean nothing. {opening}"
    cuts = results.change_points.query("primary and significant")
    ending = unexplained(verdicts.merge(cuts[keys].drop_duplicates())["kind"])
    compared = differences_finding(results.differences)
    return " ".join(filter(None, [opening.strip(), _measured(results, cuts), ending, compared]))


def _overall(kinds: pd.Series) -> str:
    found = set(kinds) - {"unclear"}
    return "both" if len(found) > 1 else found.pop() if found else "unclear"


def _place(row: Any, results: StatesResults) -> str:
    episodes = results.episodes
    what = "activity" if row.kind == "activity" else "coupling"
    own = episodes[
        (episodes[["band", "condition", "what"]] == [row.band, row.condition, what]).all(axis=1)
    ]
    spans = [
        f"{milliseconds(a)} to {milliseconds(b)}" for a, b in own[["start", "stop"]].to_numpy()
    ]
    return _where(row.condition, row.band, results) + (
        f", most from {series(spans)} ms" if spans else ""
    )


def _measured(results: StatesResults, cuts: pd.DataFrame) -> str:
    measure = LABELS[results.measure]
    if not results.settings.bands:
        measure = "–".join(map(number, results.settings.band)) + f" Hz {measure}"
    changes = [
        f"at {series(map(milliseconds, own['time']))} ms {_where(condition, band, results)}"
        for (band, condition), own in cuts.groupby(["band", "condition"], sort=False)
    ]
    changing = set(cuts["condition"])
    steady = series((f"“{name}”" for name in results.conditions if name not in changing), "or")
    if not changes:
        return f"The pattern of {measure} shows no significant change over the epoch in {steady}."
    ending = f", and not significantly in {steady}." if steady else "."
    return f"The pattern of {measure} shifts {'; '.join(changes)}{ending}"


def _where(condition: Any, band: Any, results: StatesResults) -> str:
    return f"in “{condition}”" + (f" in the {band} band" if results.settings.bands else "")
