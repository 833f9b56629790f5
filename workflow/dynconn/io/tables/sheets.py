"""Reads the small tables that people write: any delimiter, encoding or header style, or Excel."""

import csv
import io
import math
import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from dynconn import limits
from dynconn.errors import InputError, listing
from dynconn.io.tables.text import read_text
from dynconn.io.tables.workbook import is_workbook, read_workbook

DELIMITERS = "\t;,|"
MISSING = {"", "n/a"}
_HEADER_WITHIN = 20
_INVISIBLE = "\ufeff\u200b\u202a\u202c\x1a"
Grid = list[tuple[int, list[str]]]
"""Lines of cells, with their numbers."""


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
    return re.sub(r"[\s_-]+", "_", name.strip().strip(_INVISIBLE).casefold())


def read_sheet(path: Path, key_columns: Collection[str]) -> list[Row]:
    """The rows below the header, the widest of the first lines that hold one of `key_columns`."""
    candidates = [
        (sum(map(bool, header)), header, grid[index + 1 :])
        for grid in _grids(path, key_columns)
        for index, header in _headers(grid, key_columns)
    ]
    if not candidates:
        raise InputError(
            f"{path} has no column named {listing(key_columns)}. Add a header row that names it, "
            "and separate the columns by tabs, commas or semicolons."
        )
    _, header, lines = max(candidates, key=lambda candidate: candidate[0])
    return _rows(path, header, lines)


def _headers(grid: Grid, key_columns: Collection[str]) -> list[tuple[int, list[str]]]:
    lines = enumerate([column_key(cell) for cell in cells] for _, cells in grid[:_HEADER_WITHIN])
    return [(index, keys) for index, keys in lines if any(key in keys for key in key_columns)][:1]


def _grids(path: Path, key_columns: Collection[str]) -> Iterator[Grid]:
    """The sheets of a workbook, or the text split by each delimiter that gives it a header."""
    if is_workbook(path):
        grids = (list(enumerate(sheet, start=1)) for sheet in read_workbook(path))
        yield next((grid for grid in grids if _headers(grid, key_columns)), [])
        return
    text = read_text(path)
    for delimiter in DELIMITERS:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        lines = ((reader.line_num, cells) for cells in reader)
        try:
            if _headers(start := list(islice(lines, _HEADER_WITHIN)), key_columns):
                yield _with_closed_quotes(start + list(lines), text, path)
        except csv.Error as error:
            raise InputError(f"{path}, line {reader.line_num}: {error}.") from error


def _with_closed_quotes(grid: Grid, text: str, path: Path) -> Grid:
    # A quote that is never closed swallows the rest of the file into the last cell.
    last_cell = "".join(grid[-1][1][-1:])
    if "\n" in last_cell and text.endswith('"' + last_cell):
        line = grid[-2][0] + 1 if len(grid) > 1 else 1
        raise InputError(f"{path}, line {line} opens a quote that never closes. Remove it.")
    return grid


def _rows(path: Path, header: list[str], lines: Grid) -> list[Row]:
    named = Counter(filter(None, header))
    if len(named) > limits.TABLE_COLUMNS:
        raise InputError(f"{path} has over {limits.TABLE_COLUMNS:,} columns. Remove unused ones.")
    if repeated := [column for column, uses in named.items() if uses > 1]:
        raise InputError(f"{path} has two columns named '{repeated[0]}'. Keep one.")
    rows = []
    for line, cells in lines:
        texts = [cell.strip().strip(_INVISIBLE) for cell in cells]
        if any(texts[len(header) :]):
            raise InputError(
                f"{path}, line {line} has more cells than the header. "
                "Put quotes around any cell that holds the delimiter."
            )
        repeats_header = texts and column_key(texts[0]) == header[0]
        if any(texts) and not (repeats_header and list(map(column_key, texts)) == header):
            pairs = zip(header, texts, strict=False)
            rows.append(Row(path, line, {column: text for column, text in pairs if text}))
    return rows
