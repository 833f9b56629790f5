"""Reads tables with a row per fMRI volume: region series and confounds."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from dynconn.errors import InputError
from dynconn.io.numeric_table import as_numbers, read_numeric_table, table_text

_CLOCK = re.compile(r"unnamed.*|index|volumes?|scans?|frames?|tr|t|times?([ _]*\(?s\)?)?", re.I)
_NUISANCE = re.compile(
    r"wm|white[ _]?matter|csf|vent|ventricles?|brain|global([ _]?signal)?|(std_)?dvars|"
    r"framewise_displacement|(trans|rot)_[xyz].*|non_steady_state.*",
    re.IGNORECASE,
)


def read_volume_table(path: Path) -> pd.DataFrame:
    """Volume × column floats. Without a header the columns are named 1, 2 and so on."""
    table = _without_header(path)
    if table is None:
        table = read_numeric_table(path)
    table = table.drop(columns=[name for name in table if _CLOCK.fullmatch(name)])
    return pd.DataFrame(as_numbers(table, path), columns=table.columns)


def read_region_table(path: Path, confounds: list[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The regions, and the columns that are confounds by their name or by being in `confounds`."""
    table = read_volume_table(path)
    nuisance = [name for name in table if _NUISANCE.fullmatch(name) or name in confounds]
    if len(nuisance) == table.shape[1]:
        raise InputError(f"{path} holds only confounds. Give each region a column.")
    return table.drop(columns=nuisance), table[nuisance]


def _without_header(path: Path) -> pd.DataFrame | None:
    """The bare numbers that SPM, FSL, AFNI and `numpy.savetxt` write; None for other tables."""
    text = [line for line in table_text(path).split("\n") if line.strip()]
    lines = [line for line in text if line[0] != "#"]
    if not lines:
        return None
    # A comma is the delimiter only where no other mark is, and else a decimal comma.
    delimiter = next((mark for mark in "\t;," if mark in lines[0]), None)
    try:
        rows = lines if delimiter == "," else [line.replace(",", ".") for line in lines]
        numbers = np.loadtxt([row.rstrip() for row in rows], delimiter=delimiter, ndmin=2)
    except ValueError:
        return None
    first = lines[0].rstrip().split(delimiter)
    are_labels = all(cell.strip().isdigit() for cell in first) and len(set(first)) == len(first)
    if are_labels and (numbers[1:] % 1).any():  # An atlas's numbers as the header.
        return pd.DataFrame(numbers[1:], columns=[cell.strip() for cell in first])
    comment = [name.strip() for name in text[0].removeprefix("#").strip().split(delimiter)]
    if text[0][0] == "#" and len(set(comment)) == len(comment) == len(first):
        return pd.DataFrame(numbers, columns=comment)
    return pd.DataFrame(numbers, columns=[str(number + 1) for number in range(len(first))])
