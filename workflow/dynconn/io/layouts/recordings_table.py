"""Reads the recordings table."""

import os
from difflib import get_close_matches
from pathlib import Path
from typing import Any
from unicodedata import normalize

from pydantic import ValidationError

from dynconn import limits
from dynconn.errors import InputError, concerning
from dynconn.io.layouts.downloads import is_url, plan_downloads, read_checksums
from dynconn.io.tables.sheets import MISSING, Row, read_sheet
from dynconn.settings.problems import describe
from dynconn.settings.recording import Recording

LABELS = ("subject", "session", "run", "group", "condition", "unit")
FILES = ("path", "bold", "arrays", "events", "confounds")
NUMBERS = ("sfreq", "tr")
COLUMNS = (*LABELS, *FILES, *NUMBERS, "sha256")


def read_recordings_table(path: Path, checksums: Path | None = None) -> list[Recording]:
    rows = read_sheet(path, ["subject"])
    if not rows:
        raise InputError(f"{path} lists no recordings. Add one row for each.")
    if len(rows) > limits.RECORDINGS:
        raise InputError(f"{path} has over {limits.RECORDINGS:,} rows. Split it into studies.")
    _refuse_misspelt_columns(path, {column for row in rows for column in row.cells})
    listed = read_checksums(checksums) if checksums else {}
    recordings = [_recording(row, listed) for row in rows]
    first_line: dict[Path, int] = {}
    for row, recording in zip(rows, recordings, strict=True):
        main_file = recording.path or recording.bold or recording.arrays
        if main_file is None:
            raise InputError(f"{row.place} names no file. Fill in `path`, `bold` or `arrays`.")
        if (first := first_line.setdefault(main_file.resolve(), row.line)) != row.line:
            raise InputError(
                f"{row.place} lists {main_file.name} again, after line {first}. "
                "Remove one of the two rows."
            )
    return recordings


def _refuse_misspelt_columns(path: Path, columns: set[str]) -> None:
    # Other columns, such as age, are the user's own. A near miss would be ignored silently.
    absent = [column for column in COLUMNS if column not in columns]
    for column in sorted(columns.difference(COLUMNS)):
        if nearest := get_close_matches(column, absent, n=1, cutoff=0.8):
            raise InputError(f"{path} has a column '{column}'. Did you mean '{nearest[0]}'?")


def _recording(row: Row, listed: dict[str, str]) -> Recording:
    cells = {column: text for column, text in row.cells.items() if text.casefold() not in MISSING}
    values: dict[str, Any] = {key: tidy_label(cells[key]) for key in LABELS if key in cells}
    values |= {column: row.number(column) for column in NUMBERS} | {"downloads": []}
    sha256 = cells.get("sha256")
    with concerning(row.place):
        for key in (key for key in FILES if key in cells):
            if is_url(cells[key]):
                downloads = plan_downloads(cells[key], sha256, listed)
                values[key], sha256 = downloads[0].path, None  # It is the first URL's.
                values["downloads"] += downloads
            else:
                values[key] = _locate(cells[key], row.path.parent)
        try:
            return Recording.model_validate(values)
        except ValidationError as error:
            raise InputError(describe(error)) from error


def tidy_label(text: str) -> str:
    """A no-break space, or ü stored as two characters, would make one subject two."""
    return normalize("NFC", " ".join(text.split()))


def _locate(text: str, folder: Path) -> Path:
    # The second spelling is for tables written on Windows.
    for spelling in (text, text.replace("\\", "/")):
        path = folder / os.path.expanduser(spelling)  # noqa: PTH111  pathlib's raises on `~x`.
        if os.path.lexists(path):
            return path
    raise InputError(
        f"{folder / text} does not exist. Correct the path; "
        "a relative one counts from the table's folder."
    )
