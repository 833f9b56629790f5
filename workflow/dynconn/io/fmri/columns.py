"""Finds the columns of a table of volumes that keep the books and hold no signal."""

import re

import numpy as np
import pandas as pd

from dynconn.errors import InputError, listing

_CLOCK = re.compile(
    r"unnamed.*|index|volumes?|scans?|frames?|tr|t|time[ _]?points?|times?([ _]*\(?s\)?)?", re.I
)
_RUN = re.compile(r"(run|ses|session)([ _]?(id|number))?", re.I)
_FEWEST_TO_JUDGE = 10


def bookkeeping(name: str, column: pd.Series, any_name: bool) -> str | None:
    """Why the column is no signal, or None if it is one.

    The values decide. Only with `any_name` do they suffice without a name such as `time`.
    """
    named = bool(_CLOCK.fullmatch(name))
    values = pd.to_numeric(column, errors="coerce").dropna().to_numpy(float)
    if any_name and _RUN.fullmatch(name) and column.nunique() == 1:
        return "a label, not a signal"
    if named and column.isna().all():
        return "empty"
    if named and not len(values) and not _has_decimal_commas(column):
        return "a label, not a signal"
    if len(values) < 2 or not (named or (any_name and len(values) >= _FEWEST_TO_JUDGE)):
        return None
    steps = np.diff(values)
    usual = np.median(steps)
    # Times may be rounded, skip volumes or start again.
    steady = steps > 0 if named else np.abs(steps - usual) < 0.25 * usual
    if steady.mean() >= 0.85:
        return "a time or an index, not a signal"
    if (named or steps.any()) and _is_stepwise(values):
        return "a label, not a signal"
    return None


def check_one_run_down_the_rows(table: pd.DataFrame) -> None:
    """Refuse a region table whose first column names regions, or whose rows are several runs."""
    if table.empty:
        return
    first = table.iloc[:, 0].dropna()
    words = first[pd.to_numeric(first, errors="coerce").isna()].astype(str)
    # Time stamps and labels such as `vol12` differ only in their digits.
    differ = words.str.replace(r"[\d\W]", "", regex=True).nunique() > 1
    numbered = words.str.match(r"(?i)r(oi|egion)?[ _]?\d|parcel|node").all()
    if len(words) == len(first) > 1 and words.is_unique and (differ or numbered):
        raise InputError(
            f"its first column holds names ({listing(words, 3)}), so its rows seem to be regions. "
            "Transpose it: give each region a column and each volume a row."
        )
    for name in filter(_RUN.fullmatch, table):
        runs = pd.factorize(table[name].dropna())[0]
        if runs.any() and _is_stepwise(runs):
            raise InputError(
                f"its column '{name}' marks {runs.max() + 1} runs, which must be cleaned apart. "
                "Give each a file and a row of the recordings table."
            )


def _is_stepwise(values: np.ndarray) -> bool:
    changes = np.diff(values) != 0
    return not changes.any() or (not (values % 1).any() and changes.mean() <= 0.05)


def _has_decimal_commas(column: pd.Series) -> bool:
    return bool(column.astype(str).str.fullmatch(r"\s*[-+]?\d*,\d+\s*").any())
