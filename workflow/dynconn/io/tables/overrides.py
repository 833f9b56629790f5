"""Reads the table of overrides, and checks it against the study's recordings."""

from collections.abc import Mapping
from pathlib import Path
from typing import get_args

from dynconn.errors import InputError, listing, suggestion
from dynconn.io.tables.sheets import MISSING, Row, read_sheet
from dynconn.settings.overrides import Item, Override

_CHOICES = {"item": get_args(Item), "action": ("drop", "keep")}


def read_overrides(
    path: Path, recordings: Mapping[str, list[str]], partial: bool = False
) -> list[Override]:
    """`recordings` has their names by subject. If they are `partial`, others' rows are skipped."""
    found: dict[tuple, Override] = {}
    for row in read_sheet(path, ["subject"]):
        override = _override(row)
        own = recordings.get(override.subject, [])
        if partial and not (own and override.recording in (None, *own)):
            continue
        if not own:
            hint = suggestion(override.subject, recordings)
            raise InputError(f"{row.place}: the study has no subject '{override.subject}'. {hint}")
        _check_recording(override, own, row)
        if override.item == "time":
            override.span()
        for name in [override.recording] if override.recording else own:
            key = (override.subject, name, override.item, override.name.casefold())
            if found.setdefault(key, override).action != override.action:
                raise InputError(f"{row.place}: an earlier line says the opposite. Remove one.")
    # In a fixed order, so that sorting the table reruns nothing.
    return sorted(set(found.values()), key=repr)


def _override(row: Row) -> Override:
    cells = {"table": row.path.name}
    for column in ("subject", "item", "name", "action"):
        if not (text := " ".join(row.cells.get(column, "").split())):
            raise InputError(
                f"{row.place} has no `{column}`. Each line needs subject, item, name and action, "
                "in the header's order and with its delimiter."
            )
        if column in _CHOICES and (text := text.casefold()) not in _CHOICES[column]:
            hint = suggestion(text, _CHOICES[column])
            raise InputError(f"{row.place}: '{text}' is no {column}. {hint}")
        cells[column] = row.cells[column] if column == "subject" else text
    if (recording := row.cells.get("recording", "")) not in MISSING:
        cells["recording"] = recording
    return Override.model_validate(cells)


def _check_recording(override: Override, own: list[str], row: Row) -> None:
    if override.recording and override.recording not in own:
        raise InputError(
            f"{row.place}: subject {override.subject} has no recording '{override.recording}'. "
            + suggestion(override.recording, own)
        )
    if not override.recording and len(own) > 1 and override.item in ("time", "trial"):
        raise InputError(
            f"{row.place}: subject {override.subject} has several recordings. Say in a "
            f"`recording` column which holds this {override.item}: {listing(own)}."
        )
