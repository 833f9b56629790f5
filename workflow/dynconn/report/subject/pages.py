"""Writes a subject's page, in parts where many recordings would make it heavy."""

import json
from pathlib import Path
from typing import Any

from dynconn.report.pages import render
from dynconn.report.subject.sections import Shown, recording_section
from dynconn.settings.overrides import COLUMNS

_MOST_BYTES = 850_000


def write_subject_page(
    path: Path, study: str, simulated: bool, table: str | None, recordings: list[Shown]
) -> None:
    """`table` names the study's file of overrides, if it has one."""
    parts: list[list[dict[str, Any]]] = [[]]
    size, shown = 0, dict[tuple[str, ...], str]()
    for own in recordings:
        components = tuple(part["name"] for part in (own.views or {}).get("components", []))
        record = recording_section(own, shown.get(components)).record
        if components:
            shown.setdefault(components, own.name)
        own_size = len(json.dumps(record))
        if parts[-1] and size + own_size > _MOST_BYTES:
            parts, size = [*parts, []], 0
        parts[-1].append(record)
        size += own_size
    files = [path, *(path.with_suffix(f".{n}.html") for n in range(2, len(parts) + 1))]
    contents = [
        {"file": file.name} | {key: record[key] for key in ("name", "title", "finding")}
        for file, part in zip(files, parts, strict=True)
        for record in part
    ]
    first = recordings[0]
    channel = first.views["channels"][0] if first.views else "Cz"
    examples = [first.line("channel", channel, "drop")]
    examples += (
        [first.line("time", "10-12.5", "drop")] if (first.views or {}).get("seconds") else []
    )
    for file, part in zip(files, parts, strict=True):
        render(
            "subject.html",
            file,
            title=f"Subject {first.subject}",
            study=study,
            simulated=simulated,
            table=table,
            header="\t".join(COLUMNS),
            examples=examples,
            contents=contents,
            sections=part,
        )
