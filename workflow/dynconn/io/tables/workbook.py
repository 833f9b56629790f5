"""Reads Excel workbooks as text cells."""

import re
import zipfile
from pathlib import Path
from typing import Any

from dynconn import limits
from dynconn.errors import InputError
from dynconn.io.tables.text import require_file

# A sheet's XML is several times the size of the same table as text.
_MOST_UNPACKED_BYTES = 10 * limits.TABLE_BYTES


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() in (".xlsx", ".xlsm", ".xls", ".ods")


def read_workbook(path: Path) -> list[list[list[str]]]:
    """Sheet × row × cell."""
    import openpyxl  # Slow to import, and most tables are text.

    require_file(path)
    try:
        with zipfile.ZipFile(path) as archive:
            too_large = sum(part.file_size for part in archive.filelist) > _MOST_UNPACKED_BYTES
        if not too_large:
            with path.open("rb") as file:
                workbook = openpyxl.load_workbook(file, read_only=True, data_only=True)
                return [_cells(sheet) for sheet in workbook.worksheets]
    except Exception as error:
        raise InputError(f"{path} is not a readable workbook. Save it again as .xlsx.") from error
    raise InputError(f"{path} is too large a workbook. Save the table as CSV.")


def _cells(sheet: Any) -> list[list[str]]:
    sheet.reset_dimensions()  # Formatting alone can make a sheet claim a million rows.
    return [[_as_shown(cell) for cell in row] for row in sheet.iter_rows()]


def _as_shown(cell: Any) -> str:
    if isinstance(cell.value, int) and re.fullmatch("0+", cell.number_format):
        return str(cell.value).zfill(len(cell.number_format))  # Subject 1, shown as 01.
    return "" if cell.value is None else str(cell.value)
