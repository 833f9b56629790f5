"""The table of a subject's kept trials, with their size and their signs of eyes and muscle."""

from pathlib import Path

import pandas as pd

from dynconn.io.results import read_tables, write_table

_FILE = "trials.tsv"
_LABELS, _MEASURES = ("subject", "recording", "condition", "name"), ("peak", "eyes", "muscle")


def write_trial_measures(epochs: Path, measures: pd.DataFrame) -> None:
    write_table(epochs / _FILE, measures, (*_LABELS, *_MEASURES))


def read_trial_measures(epochs: list[Path]) -> pd.DataFrame:
    """Averages have no rows, nor have folders that an earlier release wrote."""
    files = [folder / _FILE for folder in epochs if (folder / _FILE).exists()]
    table = read_tables(files) if files else pd.DataFrame(columns=[*_LABELS, *_MEASURES])
    return table.astype(dict.fromkeys(_MEASURES, float))
