"""Writes events in the TSV format of SzCORE (Dan et al. 2024)."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from pathlib import Path
from typing import Any

from dynconn.io.results import write_table

COLUMNS = (
    *("onset", "duration", "eventType", "confidence", "channels", "dateTime", "recordingDuration"),
)


def write_szcore(
    path: Path, events: Iterable[Mapping[str, Any]], duration: float, start: datetime | None
) -> None:
    """Events have `onset`, `duration` and any further columns. A quiet file gets one `bckg` row."""
    rows = list(events) or [{"onset": 0.0, "duration": duration, "eventType": "bckg"}]
    date = start.strftime("%Y-%m-%d %H:%M:%S") if start else None
    shared = {"eventType": "sz", "dateTime": date, "recordingDuration": duration}
    write_table(path, [shared | dict(row) for row in rows], COLUMNS)
