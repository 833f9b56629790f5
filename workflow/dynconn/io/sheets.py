"""Reads the small tables that people write: any delimiter, encoding or header style, or Excel."""

import csv
import io
import math
import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from dynconn.errors import InputError, listing
from dynconn.io.text import read_text, require_file

DELIMITERS = "\t;,|"
MISSING = {"", "n/a"}
_HEADER_WITHIN = 20


@dataclass(frozen=True)
class Row:
    """A row's non-empty cells as text, by normalised column name."""

    path: Path
    line: int
    cells: dict[str, str]

    @property
    def place(self) -> str:
        return f"{self.path}, line {self.line}"

    def number(self, column: str) -> float | None:
        """The cell as a number, with a decimal point or comma; None where it is missing."""
        text = self.cells.get(column, "")
        if text.casefold() in MISSING | {"na", "nan"}:
            return None
        try:
            value = float(text.replace(",", ".").replace("−", "-"))
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise InputError(f"{self.place}: {column} is '{text}'. Write a plain number.")
        return value


def column_key(name: str) -> str:
    """`Trial Type `, `trial-type` and `trial_type` are one column."""
    return re.sub(r"[\s_-]+", "_", name.strip().casefold())


def read_sheet(path: Path, key_columns: Collection[str]) -> list[Row]:
    """The rows below the header, which is the first line that holds one of `key_columns`."""
    for grid in _grids(path):
        for index, (_, cells) in enumerate(grid[:_HEADER_WITHIN]):
            header = [column_key(cell) for cell in cells]
            if any(column in header for column in key_columns):
                return _rows(path, header, grid[index + 1 :])
    raise InputError(
        f"{path} has no column named {listing(key_columns)}. Add a header row that names it."
    )


def _grids(path: Path) -> list[list[tuple[int, list[str]]]]:
    """Each way to read the file as numbered lines of cells."""
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        return _workbook_grids(path)
    text, grids = read_text(path), []
    for delimiter in DELIMITERS:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            grids.append([(reader.line_num, cells) for cells in reader])
        except csv.Error as error:
            raise InputError(f"{path}, line {reader.line_num}: {error}.") from error
    return grids


def _workbook_grids(path: Path) -> list[list[tuple[int, list[str]]]]:
    import openpyxl  # Slow to import, and most tables are text.

    require_file(path)
    try:
        workbook = openpyxl.load_workbook(path, data_only=True)
    except Exception as error:
        raise InputError(f"{path} is not a readable workbook. Save it again as .xlsx.") from error
    return [
        [
            (line, ["" if value is None else str(value) for value in values])
            for line, values in enumerate(sheet.iter_rows(values_only=True), start=1)
        ]
        for sheet in workbook.worksheets
    ]


def _rows(path: Path, header: list[str], lines: list[tuple[int, list[str]]]) -> list[Row]:
    for column in filter(None, header):
        if header.count(column) > 1:
            raise InputError(f"{path} has two columns named '{column}'. Keep one.")
    rows = []
    for line, cells in lines:
        texts = [cell.strip() for cell in cells]
        if any(texts[len(header) :]):
            raise InputError(
                f"{path}, line {line} has more cells than the header. "
                "Put quotes around any cell that holds the delimiter."
            )
        if any(texts):
            pairs = zip(header, texts, strict=False)
            rows.append(Row(path, line, {column: text for column, text in pairs if text}))
    return rows
