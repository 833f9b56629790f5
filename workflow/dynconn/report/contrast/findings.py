"""The contrast section's opening sentence and its caveats."""

from typing import Any

import pandas as pd

from dynconn.methods.connectivity.measures import MEASURES
from dynconn.report.comparisons.wording import KEYS, absences, place, qualifications
from dynconn.report.contrast.results import ContrastResults
from dynconn.report.cortex_text import region_caveats
from dynconn.report.verdicts import unexplained, verdict_finding
from dynconn.report.words import corrected_p, count, places, sparse_csd

_MOST_NAMED = 4


def finding(results: ContrastResults) -> str:
    """The verdict first, since a measure alone cannot say that a network changed."""
    rows, locked = results.leading, not results.arrays.attrs["consecutive"]
    rows = rows.assign(place=[_pair(row, results) for row in rows.itertuples()])
    verdict = verdict_finding(rows, "differed", "comparison", locked)
    ending = unexplained(rows.loc[rows["significant"], "kind"])
    return " ".join(filter(None, [verdict, _measured(results, rows), ending, qualifications(rows)]))


def _measured(results: ContrastResults, rows: pd.DataFrame) -> str:
    measure = f"The pattern of {MEASURES[results.settings.measure].label}"
    tested, found = rows.dropna(subset="p_value"), rows[rows["significant"]]
    if tested.empty:
        return f"{measure} is described but not tested, since a test needs two on each side."
    if found.empty:
        where = tested["place"].iloc[0]
        if len(tested) > 1:
            where = f"in any of {count(len(tested), 'comparison')}"
        bound = corrected_p(tested["p_adjusted"].min(), "≥" if len(tested) > 1 else "=")
        reason = ""
        if len(_hopeless(results)) == len(tested):
            reason = f"; there are too few {results.unit}s for any result to be significant"
        if tested["comparison"].nunique() > 1:
            return f"{measure} shows {absences(tested)}{reason}."
        return f"{measure} does not differ significantly {where} ({bound}){reason}."
    named = found.nsmallest(_MOST_NAMED, "p_value").sort_index()["place"].tolist()
    if len(found) > _MOST_NAMED:
        named.append(f"in {count(len(found) - _MOST_NAMED, 'more comparison')}")
    if found.index.equals(rows.index[rows["kind"] != "unclear"]):
        named = ["there too"]
    bound = corrected_p(found["p_adjusted"].max(), "≤" if len(found) > 1 else "=")
    where = ""
    # Changes of different kinds are not on one scale.
    lobes = largest_lobe_changes(results).merge(found[[*KEYS, "band"]])
    for row in lobes.head(int(found["comparison"].nunique() == 1)).itertuples():
        within, between = f"within the {row.source}", f"between the {row.source} and {row.target}"
        where = f", most {within if row.source == row.target else between} {results.node}s"
    others = int(tested["comparison"].isin(found["comparison"]).sum()) - len(found)
    ending = f"; {count(others, 'other comparison is', 'other comparisons are')} not significant"
    absent = absences(tested) and f" It shows {absences(tested)}."
    return f"{measure} differs {places(named)} ({bound}){where}{ending if others else ''}.{absent}"


def largest_lobe_changes(results: ContrastResults) -> pd.DataFrame:
    rows = results.lobe_tests[results.lobe_tests["significant"]]
    return rows.sort_values("change", key=abs, ascending=False, kind="stable")


def caveats(results: ContrastResults) -> list[str]:
    texts, attributes = _lost_trials(results), results.arrays.attrs
    if len(hopeless := _hopeless(results)):
        row = hopeless.iloc[0]
        size = (
            f"{row.n_a}"
            if row.paired or row.comparison == "correlate"
            else f"{row.n_a} and {row.n_b}"
        )
        texts.append(
            f"Too few {results.unit}s: with {size}, and {results.settings.permutations:,} "
            f"permutations at most, the corrected p-value cannot fall below {row.floor:.3g}"
            + (
                f" in {len(hopeless)} of the comparisons"
                if len(hopeless) < len(results.leading)
                else ""
            )
            + ". The lack of a finding there says nothing, and the figures only describe."
        )
    if results.unit == "block" and results.leading["p_value"].notna().any():
        texts.append(
            "With one subject, the tests compare consecutive blocks of trials. They speak of this "
            "person, not of a population, and if each condition is its own recording, they cannot "
            "tell the conditions from anything else that changed between the recordings."
        )
    trials = results.trials
    if results.unit == "subject" and trials["subject"].nunique() == 1 < trials["n_trials"].min():
        texts.append(
            f"Only subject {trials['subject'].iloc[0]} is left. Name that subject alone in "
            "data.subjects to have their blocks of trials tested."
        )
    if attributes["averaged"]:
        texts.append(
            "These are networks of averages. An average of fewer trials is noisier, which alone "
            "can make its network differ."
        )
    if (
        attributes["reference"] not in ("csd", "cortex")
        and not MEASURES[results.settings.measure].lagged
    ):
        texts.append(
            "These networks were not computed on the current source density, so channels look "
            "connected merely because they see the same sources. The verdict is not affected."
        )
    texts += region_caveats(results.settings, results.channels, results.settings.measure)
    return texts + sparse_csd(attributes["reference"], results.arrays.sizes["channel"])


def _lost_trials(results: ContrastResults) -> list[str]:
    """A caveat if equal trial counts cost any subject over half of their trials."""
    trials = results.trials
    totals = trials.groupby("subject")[["n_trials", "n_available"]].sum()
    shares = totals["n_trials"] / totals["n_available"]
    if not (n_subjects := int((shares < 0.5).sum())):
        return []
    worst = shares.idxmin()
    own = trials[trials["subject"] == worst]
    rarest = own.nsmallest(1, "n_available").iloc[0]
    return [
        f"Equal trial counts left out over half of the trials of {count(n_subjects, 'subject')}. "
        f"In subject {worst}, “{rarest['condition']}” has {count(rarest['n_available'], 'trial')}, "
        f"so {own['n_trials'].sum():,} of {own['n_available'].sum():,} were used. Name only the "
        "conditions that you need in epochs.conditions, or set contrast.equalize to false; "
        "unequal counts alone can then make networks differ."
    ]


def _hopeless(results: ContrastResults) -> pd.DataFrame:
    """The comparisons that no data could have made significant."""
    rows = results.leading.dropna(subset="p_value")
    family = rows.groupby("comparison")["smallest_p"]
    first_step = family.transform("min") * family.transform("size")
    rows = rows.assign(floor=first_step.clip(lower=rows["smallest_p"]).clip(upper=1))
    return rows[rows["floor"] > results.settings.alpha]


def _pair(row: Any, results: ContrastResults) -> str:
    return place(row) + (f" in the {row.band} band" if results.settings.bands else "")
