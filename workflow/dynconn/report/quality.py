"""The quality section: what was dropped or changed, per recording, and why."""

import hashlib
from collections import Counter

import pandas as pd

from dynconn.errors import listing
from dynconn.report.section import Section
from dynconn.report.words import count, series
from dynconn.settings.overrides import OVERRULED

_MOST_DOUBTS = 6
_NOT_A_FAULT = ("eye channel", "not scalp EEG", "repeats another channel", "the reference")


def anchor(recording: str) -> str:
    """Where a recording's section lies in its subject's page."""
    return "r" + hashlib.sha256(recording.encode()).hexdigest()[:8]


def add_losses(section: Section, log: pd.DataFrame) -> None:
    """What the reader must know before anything else."""
    for row in log[log["item"] == "subject"].itertuples():
        section.caveat(f"Subject {row.subject} was {row.action}: {row.reason}.")
    if absent := [f"“{name}”" for name in log.loc[log["action"] == "never found", "name"]]:
        section.caveat(f"No recording has {series(absent, 'or')}, which `epochs.conditions` names.")
    suspect = log[(log["item"] == "recording") & (log["action"] == "suspect")]
    doubts = list(suspect.groupby("reason", sort=False)["subject"])
    for reason, subjects in doubts[:_MOST_DOUBTS]:
        section.caveat(f"Subject {listing(subjects.unique())}: {str(reason).rstrip('.')}.")
    if len(doubts) > _MOST_DOUBTS:
        section.caveat(f"{count(len(doubts) - _MOST_DOUBTS, 'more such doubt')}: see quality.tsv.")


def add_tables(section: Section, log: pd.DataFrame, cohort: pd.DataFrame | None) -> None:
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


def tally(log: pd.DataFrame, n_trials: int | None) -> str:
    """What was kept, dropped and changed, in a sentence."""
    # The recordings of a session can share their components.
    log = log[(log["item"] != "component") | ~log.duplicated(["subject", "name", "action"])]
    log = log[
        (log["item"] != "recording") | ~log.duplicated(["subject", "recording", "item", "action"])
    ]
    counts = Counter(zip(log["item"], log["action"], strict=True))
    parts = []
    if n_trials is not None:
        parts.append(f"{count(n_trials, 'trial')} kept and {counts['trial', 'dropped']:,} dropped")
    losses = [
        ("channel", "interpolated"),
        ("channel", "dropped"),
        ("channel", "restored"),
        ("component", "removed"),
        ("segment", "left out"),
        ("event", "ignored"),
        ("recording", "corrected"),
        ("recording", "suspect"),
        ("recording", "excluded"),
        ("subject", "excluded"),
    ]
    parts += [f"{count(counts[own], own[0])} {own[1]}" for own in losses if counts[own]]
    if n_overruled := int(log["reason"].str.startswith(OVERRULED).sum()):
        parts.append(f"{count(n_overruled, 'decision')} made by an override")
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
