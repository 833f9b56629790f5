"""Gathers all subjects' transitions, and scores them against the annotations."""

from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from dynconn.errors import InputError, suggestion
from dynconn.io.results import read_json, write_table
from dynconn.methods.transitions.scoring import annotated_transitions, covered_seconds, match
from dynconn.settings.analyses.transitions import ScoringSettings

_LABELS = ["subject", "recording"]
_TRANSITIONS = [*_LABELS, "method", "primary", "time", "score", "alarm_time", "annotated_time"]
_COUNTS = ["n_annotated", "n_found", "n_matched"]
_PERFORMANCE = [
    *("subject", "method", "primary", *_COUNTS),
    *("precision", "recall", "f1", "chance_precision", "error", "delay"),
]


def run(
    detected: list[Path],
    transitions: Path,
    segments: Path,
    annotated: Path,
    performance: Path,
    settings: ScoringSettings,
) -> None:
    records = [record for folder in detected for record in read_json(folder / "recordings.json")]
    require_events(sorted({name for record in records for *_, name in record["marks"]}), settings)
    for record in records:
        record["annotated"] = annotated_transitions(
            record["marks"], settings.events, record["duration"], record["window"]
        )
    rows = [row for record in records for row in _transitions(record, settings.tolerance)]
    write_table(transitions, rows, _TRANSITIONS)
    spans = [row for record in records for row in _segments(record)]
    write_table(segments, spans, [*_LABELS, "start", "stop"])
    marks = [_labels(record) | {"time": time} for record in records for time in record["annotated"]]
    write_table(annotated, marks, [*_LABELS, "time"])

    scored = [record for record in records if len(record["annotated"])]
    subjects = dict.fromkeys(record["subject"] for record in scored)
    sets = [(name, [record for record in scored if record["subject"] == name]) for name in subjects]
    summaries = [
        {"subject": name} | row
        for name, own in [*sets, ("all", scored)]
        if own
        for row in _performance(own, settings.tolerance)
    ]
    write_table(performance, summaries, _PERFORMANCE)


def require_events(names: list[str], settings: ScoringSettings) -> None:
    for name in settings.events or []:
        if name not in names:
            hint = suggestion(name, names) if names else "They have none; leave the setting out."
            raise InputError(f"`transitions.events`: no recording has the event '{name}'. {hint}")


def _labels(record: dict[str, Any]) -> dict[str, str]:
    return {name: record[name] for name in _LABELS}


def _transitions(record: dict[str, Any], tolerance: float) -> list[dict[str, Any]]:
    rows = []
    for number, (method, own) in enumerate(record["methods"].items()):
        partners = match(np.array(own["times"]), record["annotated"], tolerance)
        rows += [
            _labels(record)
            | {"method": method, "primary": number == 0, "time": time, "score": score}
            | {"alarm_time": time + own["lag"] if own["lag"] else np.nan, "annotated_time": partner}
            for time, score, partner in zip(own["times"], own["scores"], partners, strict=True)
        ]
    return rows


def _segments(record: dict[str, Any]) -> list[dict[str, Any]]:
    ends = [0.0, *next(iter(record["methods"].values()))["times"], record["duration"]]
    return [_labels(record) | {"start": start, "stop": stop} for start, stop in pairwise(ends)]


def _performance(records: list[dict[str, Any]], tolerance: float) -> list[dict[str, Any]]:
    """Pooled over recordings that have annotated transitions."""
    found = pd.DataFrame(
        [row for record in records for row in _transitions(record, tolerance)], columns=_TRANSITIONS
    )
    n_annotated = sum(len(record["annotated"]) for record in records)
    covered = sum(covered_seconds(own["annotated"], tolerance, own["duration"]) for own in records)
    rows = []
    for number, method in enumerate(records[0]["methods"]):
        own = found[found["method"] == method]
        hits = own.dropna(subset="annotated_time")
        rows.append(
            {"method": method, "primary": number == 0}
            | dict(zip(_COUNTS, (n_annotated, len(own), len(hits)), strict=True))
            | {
                "precision": len(hits) / len(own) if len(own) else np.nan,
                "recall": len(hits) / n_annotated,
                "f1": 2 * len(hits) / (len(own) + n_annotated),
                "chance_precision": covered / sum(record["duration"] for record in records),
                "error": (hits["time"] - hits["annotated_time"]).abs().median(),
                "delay": (hits["alarm_time"] - hits["annotated_time"]).median(),
            }
        )
    return rows
