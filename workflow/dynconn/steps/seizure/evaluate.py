"""Lists every subject's events and scores them against the labels, per subject and on average."""

from collections import defaultdict
from pathlib import Path
from typing import Any

import pandas as pd

from dynconn.analyses.seizure import tables
from dynconn.analyses.seizure.label_check import check_labels
from dynconn.analyses.seizure.scored import Scored, read_subject
from dynconn.io.results import read_json, read_tables, write_table
from dynconn.io.stored.quality import QualityLog
from dynconn.methods.seizure.scoring import count_intervals

_RATES = ["auc", "sensitivity", "precision", "f1", "false_alarms_per_day", "latency"]
_COUNTS = ["seizures", "hits", "false_alarms", "hours"]
_EVENT_COLUMNS = (
    *("subject", "recording", "detector", "primary", "outcome", "onset", "duration", "latency"),
    *("peak", "channels", "elapsed"),
)
_ROC_COLUMNS = ["subject", "detector", "primary", "false_positive_rate", "true_positive_rate"]
_TRADEOFF_COLUMNS = ["subject", "detector", "primary", "threshold", *_RATES[1:5]]


def run(
    scores: list[Path],
    performance: Path,
    events: Path,
    roc: Path,
    tradeoff: Path,
    timelines: Path,
    inventory: Path,
    quality: Path,
    absent: list[tuple[str, str]],
    labels: list[str] | None,
) -> None:
    _write_quality(quality, scores, absent, labels or [])
    rows: dict[str, list[dict[str, Any]]] = defaultdict(list)
    for folder in scores:
        _add_subject(rows, list(read_subject(folder)))
    write_table(performance, _performance(pd.DataFrame(rows["performance"])))
    write_table(events, rows["events"], _EVENT_COLUMNS)
    for path, name, columns in (
        (roc, "roc", _ROC_COLUMNS),
        (tradeoff, "tradeoff", _TRADEOFF_COLUMNS),
    ):
        table = pd.DataFrame(rows[name], columns=columns)
        write_table(path, _with_mean(table, columns[1:4], dict.fromkeys(columns[4:], "mean")))
    write_table(timelines, rows["timelines"])
    write_table(inventory, rows["inventory"])


def _add_subject(rows: dict[str, list[dict[str, Any]]], recordings: list[Scored]) -> None:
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


def _performance(subjects: pd.DataFrame) -> pd.DataFrame:
    keys, counts = ["detector", "primary", "threshold"], [*_COUNTS, "detections"]
    ways = dict.fromkeys(_RATES, "mean") | dict.fromkeys(counts, "sum")
    table = _with_mean(subjects, keys, ways)[["subject", "detector", *ways, *keys[1:]]]
    intervals = [count_intervals(*row) for row in table[_COUNTS].itertuples(index=False)]
    return table.join(pd.DataFrame(intervals))


def _with_mean(table: pd.DataFrame, keys: list[str], ways: dict[str, str]) -> pd.DataFrame:
    """Add the subject `all`, in which each subject weighs the same, as SzCORE has it."""
    if table.empty:
        return table
    mean = table.groupby(keys, sort=False).agg(ways).reset_index().assign(subject="all")
    return pd.concat([table, mean], ignore_index=True)


def _write_quality(
    path: Path, scores: list[Path], absent: list[tuple[str, str]], labels: list[str]
) -> None:
    log = QualityLog("")
    log.rows = read_tables(folder / "quality.tsv" for folder in scores).to_dict("records")
    for subject, name in absent:
        own = QualityLog(subject, name, log.rows)
        own.add("recording", name, "excluded", "the database lists it, but it is not there")
    recordings = [entry for folder in scores for entry in read_json(folder / "recordings.json")]
    names = {name for entry in recordings for name in entry["event_names"]}
    check_labels(labels, names, QualityLog("all", rows=log.rows))
    log.write(path)
