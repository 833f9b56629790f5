"""Lists every subject's events and scores them against the labels, per subject and on average."""

from collections import defaultdict
from pathlib import Path
from typing import Any

import pandas as pd

from dynconn.analyses.seizure.evaluation import RATES, add_subject, performance_table, with_mean
from dynconn.analyses.seizure.label_check import write_quality
from dynconn.analyses.seizure.scored import read_subject
from dynconn.analyses.seizure.thresholds import THRESHOLD_COLUMNS, left_out_rows
from dynconn.io.results import write_table

_EVENT_COLUMNS = (
    *("subject", "recording", "detector", "primary", "outcome", "onset", "duration", "latency"),
    *("peak", "channels", "elapsed"),
)
_ROC_COLUMNS = ["subject", "detector", "primary", "false_positive_rate", "true_positive_rate"]
_TRADEOFF_COLUMNS = ["subject", "detector", "primary", "threshold", *RATES[1:5]]


def run(
    scores: list[Path],
    performance: Path,
    events: Path,
    roc: Path,
    tradeoff: Path,
    thresholds: Path,
    timelines: Path,
    inventory: Path,
    quality: Path,
    absent: list[tuple[str, str]],
    labels: list[str] | None,
    most_per_day: float | None = None,
) -> None:
    write_quality(quality, scores, absent, labels or [])
    rows: dict[str, list[dict[str, Any]]] = defaultdict(list)
    for folder in scores:
        add_subject(rows, list(read_subject(folder)))
    write_table(performance, performance_table(pd.DataFrame(rows["performance"])))
    write_table(events, rows["events"], _EVENT_COLUMNS)
    for path, name, columns in (
        (roc, "roc", _ROC_COLUMNS),
        (tradeoff, "tradeoff", _TRADEOFF_COLUMNS),
    ):
        table = pd.DataFrame(rows[name], columns=columns)
        write_table(path, with_mean(table, columns[1:4], dict.fromkeys(columns[4:], "mean")))
    left_out = left_out_rows(pd.DataFrame(rows["tradeoff"]), most_per_day)
    write_table(thresholds, left_out, THRESHOLD_COLUMNS)
    write_table(timelines, rows["timelines"])
    write_table(inventory, rows["inventory"])
