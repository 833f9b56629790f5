"""Judges every claim on its experiment's measurements."""

from importlib import import_module
from pathlib import Path

import pandas as pd

from dynconn.io.results import read_json, write_json, write_table

COLUMNS = (
    "work",
    "claim",
    "published",
    "measured",
    "verdict",
    "rule",
    "analysis",
    "experiment",
    "repeats",
)


def run(measured: list[Path], claims: Path, judged: Path) -> None:
    records = []
    for experiment in dict.fromkeys(path.parent.name for path in measured):
        parts = [path for path in measured if path.parent.name == experiment]
        table = pd.DataFrame([row for part in parts for row in read_json(part)])
        if table.empty:  # Its real recordings are not at hand.
            continue
        table = table.sort_values("repeat", kind="stable", ignore_index=True)
        origin = {"experiment": experiment, "repeats": table["repeat"].nunique()}
        for claim in import_module(f"dynconn.replication.experiments.{experiment}").claims(table):
            plot = claim.plot.record() if claim.plot else None
            fields = {name: getattr(claim, name) for name in COLUMNS if name not in origin}
            analysis = claim.analysis or experiment.partition("_")[0]
            records.append(fields | origin | {"analysis": analysis, "plot": plot})
    records.sort(key=lambda record: (record["work"] == "dynconn", record["work"]))
    write_table(claims, records, COLUMNS)
    write_json(judged, records)
