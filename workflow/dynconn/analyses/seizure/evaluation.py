"""The rows of the study's tables, per subject and on average."""

from typing import Any

import pandas as pd

from dynconn.analyses.seizure import tables
from dynconn.analyses.seizure.scored import Scored
from dynconn.analyses.seizure.thresholds import COUNTS
from dynconn.methods.seizure.scoring import count_intervals

RATES = ["auc", "sensitivity", "precision", "f1", "false_alarms_per_day", "latency"]


def add_subject(rows: dict[str, list[dict[str, Any]]], recordings: list[Scored]) -> None:
    subject, detectors = {"subject": recordings[0].arrays.attrs["subject"]}, recordings[0].detectors
    for detector in detectors:
        key = subject | {"detector": detector, "primary": detector == detectors[0]}
        figures, curve = tables.performance_and_roc(recordings, detector)
        rows["performance"].append(key | figures)
        rows["roc"] += [key | point for point in curve]
        rows["events"] += [key | event for event in tables.events(recordings, detector)]
    rows["tradeoff"] += [
        subject | point | {"primary": point["detector"] == detectors[0]}
        for point in tables.tradeoff(recordings)
    ]
    rows["timelines"] += [subject | point for point in tables.timeline(recordings)]
    rows["inventory"] += [
        subject
        | {name: each.arrays.attrs[name] for name in ("recording", "duration", "sfreq")}
        | {"scored": each.seconds_scored}
        | {"derivations": each.arrays.sizes["derivation"]}
        | {"seizures": None if each.seizures is None else len(each.seizures)}
        for each in recordings
    ]


def performance_table(subjects: pd.DataFrame) -> pd.DataFrame:
    keys, counts = ["detector", "primary", "threshold"], [*COUNTS, "detections"]
    ways = dict.fromkeys(RATES, "mean") | dict.fromkeys([*counts, "unscored"], "sum")
    table = with_mean(subjects, keys, ways)[["subject", "detector", *ways, *keys[1:]]]
    intervals = [count_intervals(*row) for row in table[COUNTS].itertuples(index=False)]
    return table.join(pd.DataFrame(intervals))


def with_mean(table: pd.DataFrame, keys: list[str], ways: dict[str, str]) -> pd.DataFrame:
    """Add the subject `all`, in which each subject weighs the same, as SzCORE has it."""
    if table.empty:
        return table
    mean = table.groupby(keys, sort=False).agg(ways).reset_index().assign(subject="all")
    return pd.concat([table, mean], ignore_index=True)
