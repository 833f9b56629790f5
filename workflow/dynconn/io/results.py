"""Result tables (TSV), arrays (netCDF) and small records (JSON)."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from dynconn import __version__
from dynconn.errors import InputError

if TYPE_CHECKING:
    import xarray as xr

FORMAT_VERSION = 1
LABEL_COLUMNS = (
    *("subject", "session", "run", "recording", "group", "condition", "a", "b"),
    *(
        "channel",
        "region",
        "source",
        "target",
        "name",
        "reason",
        "node",
        "side",
        "adjusted_for",
        "band",
    ),
)
# A spreadsheet would run such a cell as a formula. Leading apostrophes count too, so that
# adding one and removing one always undo each other.
_FORMULA = re.compile(r"'*(?![+-]?[\d.]+$)[=+@-]")


def write_table(
    path: Path,
    rows: pd.DataFrame | Iterable[Mapping[str, Any]],
    columns: Sequence[str] | None = None,
    append: bool = False,
) -> None:
    """Write a TSV. Give `columns` wherever there may be no rows, so that the header stays."""
    table = rows.copy() if isinstance(rows, pd.DataFrame) else pd.DataFrame(list(rows))
    if columns is not None:
        table = table.reindex(columns=list(columns))
    for column in table.columns:
        if pd.api.types.is_bool_dtype(table[column]):
            table[column] = table[column].map({True: "true", False: "false"})
        elif not pd.api.types.is_numeric_dtype(table[column]):
            table[column] = table[column].map(_guard)
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a" if append else "w", encoding="utf-8", newline="") as file:
        table.to_csv(
            file, sep="\t", index=False, header=not append, na_rep="n/a", float_format="%.8g"
        )


def write_tables(path: Path, parts: Iterable[pd.DataFrame], columns: Sequence[str]) -> None:
    """Write one TSV part by part, for a table that would not fit in memory."""
    write_table(path, [], columns)
    for part in parts:
        write_table(path, part, columns, append=True)


def read_table(path: Path, labels: Iterable[str] = ()) -> pd.DataFrame:
    """Read a result table. The usual label columns, and any in `labels`, stay text."""
    text = dict.fromkeys([*LABEL_COLUMNS, *labels], str)
    table = pd.read_csv(path, sep="\t", dtype=text, keep_default_na=False, na_values=["n/a"])
    for column in table.columns.intersection(list(text)):
        table[column] = table[column].map(_unguard)
    for column in table.columns.intersection(["primary", "significant", "one_way"]):
        table[column] = table[column].astype(bool)
    return table


def read_tables(paths: Iterable[Path], labels: Iterable[str] = ()) -> pd.DataFrame:
    """Several tables with the same columns, one below the other."""
    tables = [read_table(path, labels) for path in paths]
    return pd.concat([table for table in tables if len(table)] or tables, ignore_index=True)


def write_arrays(path: Path, arrays: "xr.Dataset") -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    stamped = arrays.assign_attrs(format_version=FORMAT_VERSION, dynconn_version=__version__)
    stamped.to_netcdf(path, engine="netcdf4")


def read_arrays(path: Path) -> "xr.Dataset":
    """Load stored arrays, refusing a format that is newer than this release."""
    with open_arrays(path) as arrays:
        return arrays.load()


def open_arrays(path: Path) -> "xr.Dataset":
    """Open stored arrays without loading them. Close the result, best by `with`."""
    import xarray as xr  # Steps that only handle tables need not pay for this import.

    arrays = xr.open_dataset(path, engine="netcdf4")
    version = arrays.attrs.get("format_version")
    if version is None:
        raise InputError(f"{path} has no format version, so dynconn did not write it.")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}; this dynconn reads up to {FORMAT_VERSION}. "
            "Upgrade dynconn."
        )
    return arrays


def write_json(path: Path, record: Any) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    text = json.dumps(record, indent=1, ensure_ascii=False, default=lambda array: array.tolist())
    path.write_text(text + "\n", encoding="utf-8")


def read_json(path: Path) -> Any:
    return json.loads(path.read_text(encoding="utf-8"))


def _guard(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def _unguard(cell: Any) -> Any:
    guarded = isinstance(cell, str) and cell.startswith("'") and _FORMULA.match(cell)
    return cell[1:] if guarded else cell
