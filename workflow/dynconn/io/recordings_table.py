"""Reads the recordings table."""

from difflib import get_close_matches
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from dynconn.errors import InputError, concerning
from dynconn.io.sheets import MISSING, Row, read_sheet
from dynconn.settings.problems import describe
from dynconn.settings.recording import Recording

LABELS = ("subject", "session", "run", "group", "condition", "unit")
FILES = ("path", "events", "bold", "confounds", "arrays")
NUMBERS = ("sfreq", "tr")
COLUMNS = (*LABELS, *FILES, *NUMBERS)


def read_recordings_table(path: Path) -> list[Recording]:
    rows = read_sheet(path, ["subject"])
    if not rows:
        raise InputError(f"{path} lists no recordings. Add one row for each.")
    _refuse_misspelt_columns(path, {column for row in rows for column in row.cells})
    recordings = [_recording(row) for row in rows]
    first_line: dict[Path, int] = {}
    for row, recording in zip(rows, recordings, strict=True):
        main_file = recording.path or recording.bold or recording.arrays
        if main_file is None:
            raise InputError(f"{row.place} names no file. Fill in `path`, `bold` or `arrays`.")
        if first_line.setdefault(main_file.resolve(), row.line) != row.line:
            raise InputError(
                f"{row.place} lists {main_file.name} again, after line "
                f"{first_line[main_file.resolve()]}. Remove one of the two rows."
            )
    return recordings


def _refuse_misspelt_columns(path: Path, columns: set[str]) -> None:
    # Other columns, such as age, are the user's own. A near miss would be ignored silently.
    absent = [column for column in COLUMNS if column not in columns]
    for column in sorted(columns.difference(COLUMNS)):
        if nearest := get_close_matches(column, absent, n=1, cutoff=0.8):
            raise InputError(f"{path} has a column '{column}'. Did you mean '{nearest[0]}'?")


def _recording(row: Row) -> Recording:
    cells = {column: text for column, text in row.cells.items() if text.casefold() not in MISSING}
    values: dict[str, Any] = {column: cells[column] for column in LABELS if column in cells}
    values |= {column: row.number(column) for column in NUMBERS}
    with concerning(row.place):
        values |= {key: _locate(cells[key], row.path.parent) for key in FILES if key in cells}
        try:
            return Recording.model_validate(values)
        except ValidationError as error:
            raise InputError(describe(error)) from error


def _locate(text: str, folder: Path) -> Path:
    # The second spelling is for tables written on Windows.
    for spelling in (text, text.replace("\\", "/")):
        path = folder / Path(spelling).expanduser()
        if path.exists() or path.is_symlink():
            return path
    raise InputError(
        f"{folder / text} does not exist. Correct the path; "
        "a relative one counts from the table's folder."
    )
