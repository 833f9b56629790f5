"""Reads the columns that a design names: from the recordings table, or from BIDS's tables."""

import re
from pathlib import Path

from dynconn.errors import InputError, listing, suggestion
from dynconn.io.layouts.recordings_table import COLUMNS, tidy_label
from dynconn.io.tables.sheets import MISSING, Row, column_key, read_sheet
from dynconn.settings.data import DataSettings
from dynconn.settings.design import DesignSettings, Entry

_BLANK = MISSING | {"na", "nan", "#n/a", "null", ".", "-", "?"}
_SUBJECT = ("subject", "participant_id")
_NUMBER = re.compile(r"[-+−]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?", re.IGNORECASE)


def read_design_columns(
    data: DataSettings, settings: DesignSettings, subjects: set[str]
) -> list[Entry]:
    """Each column comes from the first table that has it. Other subjects' rows are passed over."""
    tables, entries = _tables(data, subjects), []
    for name in settings.columns:
        key = column_key(name)
        rows = next((own for own in tables if any(key in row.cells for _, row in own)), None)
        if rows is None:
            raise InputError(_absent(name, tables))
        rows = [(who, row) for who, row in rows if row.cells.get(key, "").casefold() not in _BLANK]
        values = _values([row for _, row in rows], key, name in (settings.categories or []))
        entries += [
            Entry(
                subject=subject,
                session=_label(row, "session") or _label(row, "session_id", "ses-"),
                condition=_label(row, "condition"),
                values={name: value},
            )
            for (subject, row), value in zip(rows, values, strict=True)
        ]
    return entries


def listed_groups(participants: Path, subjects: set[str]) -> dict[str, str]:
    """The `group` column of a table of participants."""
    rows = _by_subject(participants, subjects)
    return {subject: group for subject, row in rows if (group := _label(row, "group"))}


def _tables(data: DataSettings, subjects: set[str]) -> list[list[tuple[str, Row]]]:
    """The rows of each table with their subjects, from the most detailed table to the least."""
    tables = [_by_subject(data.table, subjects)] if data.table else []
    if data.bids:
        files = {name: data.bids / f"sub-{name}/sub-{name}_sessions.tsv" for name in subjects}
        tables.append(
            [
                (name, row)
                for name, file in sorted(files.items())
                if file.is_file()
                for row in read_sheet(file, ["session_id"])
            ]
        )
    folder = data.table.parent if data.table else data.bids or data.chbmit
    if folder and (folder / "participants.tsv").is_file():
        tables.append(_by_subject(folder / "participants.tsv", subjects))
    return tables


def _by_subject(path: Path, subjects: set[str]) -> list[tuple[str, Row]]:
    found = []
    for row in read_sheet(path, _SUBJECT):
        label = _label(row, "subject") or _label(row, "participant_id") or ""
        if known := [name for name in (label, label.removeprefix("sub-")) if name in subjects]:
            found.append((known[0], row))
    return found


def _label(row: Row, column: str, prefix: str = "") -> str | None:
    text = row.cells.get(column, "")
    return None if text.casefold() in MISSING else tidy_label(text).removeprefix(prefix)


def _values(rows: list[Row], key: str, is_category: bool) -> list[float | str]:
    words = [row for row in rows if not _NUMBER.fullmatch(row.cells[key])]
    if not (is_category or words):
        return [row.number(key) or 0.0 for row in rows]
    if not is_category and len(words) < len(rows):
        raise InputError(
            f"{words[0].place}: {key} is '{words[0].cells[key]}', but other rows have numbers. "
            "Write a plain number or n/a, or name the column in `design.categories`."
        )
    spellings: dict[str, str] = {}
    texts = [tidy_label(row.cells[key]) for row in rows]
    return [spellings.setdefault(text.casefold(), text) for text in texts]


def _absent(name: str, tables: list[list[tuple[str, Row]]]) -> str:
    rows = [row for table in tables for _, row in table]
    files = listing(dict.fromkeys(row.path for row in rows), most=2)
    own = {key for row in rows for key in row.cells} - {*COLUMNS, *_SUBJECT, "session_id"}
    hint = suggestion(column_key(name), sorted(own)) if own else "Add such a column."
    return f"no subject has a value of '{name}' in {files or 'participants.tsv'}. {hint}"
