"""Reads large tables of mostly numbers, with any delimiter or decimal mark, below any title."""

import csv
import io
import re
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd

from dynconn import limits
from dynconn.errors import InputError
from dynconn.io.tables.sheets import DELIMITERS
from dynconn.io.tables.text import read_text
from dynconn.io.tables.workbook import is_workbook, read_workbook

_DECIMAL_COMMA = re.compile(r"\s*[-+−]?\d*,\d+([eE][-+]?\d+)?\s*")
# A title may be a row of settings, such as `sampling rate:128`.
_SETTING = re.compile(r"\s*[a-z][a-z ]{3,}[:=]")
_LINES_TO_INSPECT = 60


def table_text(path: Path) -> str:
    """A text file's content, or a workbook's longest sheet as tab-separated text."""
    if not is_workbook(path):
        return read_text(path, limits.TEXT_RECORDING_BYTES).replace("−", "-")
    text, longest = io.StringIO(), max(read_workbook(path), key=len)
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(longest)
    return text.getvalue()


def read_numeric_table(path: Path) -> pd.DataFrame:
    """The table below its header. A row of bare delimiters between two others is all NaN."""
    return parse_numeric_table(table_text(path), path)[1]


def parse_numeric_table(text: str, path: Path) -> tuple[str, pd.DataFrame]:
    """The lines above the header, and the table."""
    lines = text[:2_000_000].split("\n")[:_LINES_TO_INSPECT]
    delimiter, rows, width = _split(lines, path)
    header = next((index for index, row in enumerate(rows) if _is_header(row, width)), 0)
    if len(rows[header]) < max(map(_last_filled, rows[header:])):  # pandas would cut them off.
        raise InputError(f"{path} has rows with more cells than its header. Name every column.")
    decimal_comma = any(_DECIMAL_COMMA.fullmatch(cell) for row in rows[header:] for cell in row)
    content = io.BytesIO(text.encode())
    del text
    try:
        table = pd.read_csv(
            content,
            sep=r"\s+" if delimiter == " " else delimiter,
            decimal="," if decimal_comma else ".",
            skiprows=header,
            skipinitialspace=True,
            index_col=False,
            low_memory=False,
        )
    except (pd.errors.ParserError, pd.errors.EmptyDataError) as error:
        raise InputError(f"{path}: {str(error).strip()}. Give each row the same cells.") from error
    table.columns = [str(name).strip().removeprefix("# ") for name in table.columns]
    if table.first_valid_index() is None:
        raise InputError(f"{path} has no rows of data. Export it again.")
    filled = table.loc[table.first_valid_index() : table.last_valid_index()]
    return "\n".join(lines[:header]), filled.reset_index(drop=True)


def as_numbers(table: pd.DataFrame, path: Path) -> np.ndarray:
    """The table as floats; empty cells become NaN and any other text is refused."""
    if table.shape[1] == 0:
        raise InputError(f"{path} has no columns of signals. Give each channel a column.")
    numbers = table.apply(pd.to_numeric, errors="coerce")
    faults = np.argwhere((numbers.isna() & table.notna()).to_numpy())
    if len(faults):
        # One word leaves a whole column of decimal commas as text; the word is the fault.
        words = (at for at in faults if not _DECIMAL_COMMA.fullmatch(str(table.iat[*at])))
        row, column = next(words, faults[0])
        raise InputError(
            f"{path}: column '{table.columns[column]}' holds '{table.iat[row, column]}' in data "
            f"row {row + 1}. Write a plain number, or remove the column."
        )
    return numbers.to_numpy(dtype=float)


def _split(lines: list[str], path: Path) -> tuple[str, list[list[str]], int]:
    """The first delimiter that splits most lines, the lines as cells, and their usual number."""
    for delimiter in DELIMITERS + " ":
        try:
            rows = [
                next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
                for line in lines
            ]
        except csv.Error:
            continue
        widths = Counter(filter(None, map(_last_filled, rows)))
        if widths.total() < 2:
            raise InputError(f"{path} has no rows of data. Export it again.")
        width = max(widths, key=lambda each: (widths[each], each))
        if width > 1:
            return delimiter, rows, width
    return "\t", [[line] for line in lines], 1


def _last_filled(row: list[str]) -> int:
    return max((place for place, cell in enumerate(row, start=1) if cell.strip()), default=0)


def _is_header(row: list[str], width: int) -> bool:
    if sum(bool(_SETTING.match(cell)) for cell in row) > len(row) / 2:
        return False
    return sum(bool(cell.strip()) for cell in row) >= max(width - 1, width // 2 + 1)
