"""The quality section: what was dropped or changed, per recording, and why."""

import pandas as pd

from dynconn.report.section import Section
from dynconn.report.words import count, series

_NOT_A_FAULT = ("eye channel", "not scalp EEG", "repeats another channel")


def quality_section(log: pd.DataFrame, cohort: pd.DataFrame | None, averaged: bool) -> Section:
    cohort = None if averaged else cohort  # Averages have no trials to count.
    section = Section("quality", "Data quality", _finding(log, cohort))
    for row in log[log["item"] == "subject"].itertuples():
        section.caveat(f"Subject {row.subject} was {row.action}: {row.reason}.")
    if absent := [f"“{name}”" for name in log.loc[log["action"] == "never found", "name"]]:
        section.caveat(f"No recording has {series(absent, 'or')}, which `epochs.conditions` names.")
    if cohort is not None:
        trials = cohort.groupby("condition", sort=False)["n_trials"]
        section.table(
            trials.agg(["size", "median", "min", "max"]).reset_index(),
            {"condition": "Condition", "size": "Subjects", "median": "Median"}
            | {"min": "Fewest", "max": "Most"},
            "Clean trials per subject. An analysis that equalises conditions may use fewer.",
        )
    faults = log[(log["item"] != "subject") & ~log["reason"].isin(_NOT_A_FAULT)]
    if len(unused := log[log["reason"].isin(_NOT_A_FAULT)].drop_duplicates("name")):
        named = (f"{row.name} ({row.reason})" for row in unused.itertuples())
        section.text(f"Channels kept out of the analyses: {series(named)}.")
    rows = [
        {"subject": subject, "recording": recording or "all"}
        | {"channels": _channels(own), "others": _others(own)}
        for (subject, recording), own in faults.groupby(["subject", "recording"], sort=False)
    ]
    columns = {"subject": "Subject", "recording": "Recording", "channels": "Channels"}
    with section.folded(f"What was dropped or changed in {count(len(rows), 'recording')}"):
        section.table(
            pd.DataFrame(rows),
            columns | {"others": "Trials and other items"},
            "Recordings that are not listed lost nothing. Every item is named in quality.tsv.",
        )
    return section


def _finding(log: pd.DataFrame, cohort: pd.DataFrame | None) -> str:
    def tally(item: str, action: str) -> int:
        return int(((log["item"] == item) & (log["action"] == action)).sum())

    parts = []
    if cohort is not None:
        dropped = tally("trial", "dropped")
        parts.append(
            f"{count(int(cohort['n_trials'].sum()), 'trial')} kept and {dropped:,} dropped"
        )
    losses = [
        ("channel", "interpolated"),
        ("channel", "dropped"),
        ("component", "removed"),
        ("segment", "left out"),
        ("event", "ignored"),
        ("recording", "corrected"),
        ("recording", "suspect"),
        ("recording", "excluded"),
        ("subject", "excluded"),
    ]
    nouns = {"component": "eye component"}
    parts += [
        f"{count(tally(item, action), nouns.get(item, item))} {action}"
        for item, action in losses
        if tally(item, action)
    ]
    return "; ".join(parts) + "." if parts else "No signal was dropped or repaired."


def _channels(rows: pd.DataFrame) -> str:
    groups = rows[rows["item"] == "channel"].groupby(["action", "reason"], sort=False)["name"]
    return (
        "; ".join(f"{', '.join(names)} {action} ({why})" for (action, why), names in groups) or "–"
    )


def _others(rows: pd.DataFrame) -> str:
    others = rows[rows["item"] != "channel"]
    # Reasons end in their own figures, which would keep equal ones from being counted together.
    kinds = others.assign(reason=others["reason"].str.replace(r" \(.*\)$", "", regex=True))
    sizes = kinds.groupby(["item", "action", "reason"], sort=False).size()
    return (
        "; ".join(f"{count(n, item)} {action} ({why})" for (item, action, why), n in sizes.items())
        or "–"
    )
