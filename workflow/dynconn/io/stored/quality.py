"""The record of what was dropped or changed, and why."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import pandas as pd

from dynconn.io.results import read_tables, write_table

COLUMNS = ("subject", "recording", "item", "name", "action", "reason")
Item = Literal["subject", "recording", "channel", "segment", "component", "event", "trial"]


@dataclass
class QualityLog:
    """Rows of a `quality.tsv`, for one subject and, through `of`, one recording."""

    subject: str
    recording: str = ""
    rows: list[dict[str, str]] = field(default_factory=list)

    def of(self, recording: str) -> "QualityLog":
        """A view that adds to the same rows under a recording's name."""
        return QualityLog(self.subject, recording, self.rows)

    def add(self, item: Item, name: str, action: str, reason: str) -> None:
        """For example `add("channel", "Cz", "interpolated", "flat")`."""
        values = (self.subject, self.recording, item, name, action, reason)
        self.rows.append(dict(zip(COLUMNS, values, strict=True)))

    def write(self, path: Path) -> None:
        write_table(path, self.rows, COLUMNS)


def merge_quality(folders: list[Path], logs: list[Path], merged: Path) -> pd.DataFrame:
    """Writes the folders' quality tables and the other `logs` as one, and returns it."""
    table = read_tables([folder / "quality.tsv" for folder in folders] + logs)
    table = table.drop_duplicates().sort_values(["subject", "recording"], kind="stable")
    write_table(merged, table)
    return table
