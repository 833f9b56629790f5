"""Reads tables with a row per fMRI volume: region series and confounds."""

import re
from collections.abc import Collection
from pathlib import Path

import numpy as np
import pandas as pd

from dynconn.errors import InputError, concerning
from dynconn.io.fmri.columns import bookkeeping, check_one_run_down_the_rows
from dynconn.io.fmri.header import column_name, starts_with_labels
from dynconn.io.stored.quality import QualityLog
from dynconn.io.tables.numeric_table import as_numbers, read_numeric_table, table_text

_NUISANCE = re.compile(
    r"wm|white[ _]?matter|csf|vent|ventricles?|brain|global([ _]?signal)?|(std_)?dvars|"
    r"framewise_displacement|(trans|rot)_[xyz].*|non_steady_state.*",
    re.IGNORECASE,
)


def read_volume_table(path: Path, log: QualityLog | None = None) -> pd.DataFrame:
    """Volume × column floats. Without a header the columns are named 1, 2 and so on."""
    return _signals(_read(path)[0], path, log, any_name=False)


def read_region_table(
    path: Path, confounds: list[str], log: QualityLog
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The regions, and the columns that are confounds by their name or by being in `confounds`."""
    table, has_header = _read(path)
    with concerning(path):
        check_one_run_down_the_rows(table.drop(columns=confounds, errors="ignore"))
    table = _signals(table, path, log, any_name=True, kept=confounds)
    if not has_header:  # Regions keep their numbers whether or not a clock precedes them.
        table.columns = _numbers(table.shape[1])
    nuisance = [name for name in table if _NUISANCE.fullmatch(name) or name in confounds]
    if len(nuisance) == table.shape[1]:
        raise InputError(f"{path} holds only confounds. Give each region a column.")
    return table.drop(columns=nuisance), table[nuisance]


def _signals(
    table: pd.DataFrame,
    path: Path,
    log: QualityLog | None,
    any_name: bool,
    kept: Collection[str] = (),
) -> pd.DataFrame:
    reasons = {
        name: reason
        for name in table
        if name not in kept
        and (reason := bookkeeping(name, table[name], any_name and not _NUISANCE.fullmatch(name)))
    }
    if log:
        for name, reason in reasons.items():
            log.add("channel", f"column {name} of {path.name}", "dropped", reason)
    table = table.drop(columns=list(reasons))
    return pd.DataFrame(as_numbers(table, path), columns=table.columns)


def _read(path: Path) -> tuple[pd.DataFrame, bool]:
    """The table, and whether the file names its columns."""
    if bare := _bare_numbers(path):
        return bare
    table = read_numeric_table(path)
    if len(set(names := list(map(column_name, table)))) == len(names):
        table.columns = names
    return table, True


def _bare_numbers(path: Path) -> tuple[pd.DataFrame, bool] | None:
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
    first = [cell.strip() for cell in lines[0].rstrip().split(delimiter)]
    comment = [column_name(name) for name in text[0].removeprefix("#").strip().split(delimiter)]
    commented = text[0][0] == "#" and len(set(comment)) == len(comment) == len(first)
    try:
        labelled = starts_with_labels(numbers, all(map(str.isdigit, first)))
    except InputError as error:
        if not commented:
            raise InputError(f"{path}: {error}") from error
        labelled = False
    if labelled:
        pairs = zip(first, numbers[0], strict=True)
        names = [cell if cell.isdigit() else str(int(number)) for cell, number in pairs]
        return pd.DataFrame(numbers[1:], columns=names), True
    return pd.DataFrame(numbers, columns=comment if commented else _numbers(len(first))), commented


def _numbers(count: int) -> list[str]:
    return [str(number + 1) for number in range(count)]
