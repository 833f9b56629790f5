"""Real recordings of two conditions, and which of their subjects were set aside."""

from typing import NamedTuple

import mne
import numpy as np
import pandas as pd


class Pairs(NamedTuple):
    title: str
    table: str
    aside: tuple[str, ...]
    """Subjects who were out of view for `recurrence`, `band_power` and `power_shift`."""


EYES = Pairs(
    "Eyes open and closed (Schalk et al. 2004)", "eegmmidb/rest.tsv", ("S004", "S026", "S079")
)
ARITHMETIC = Pairs(
    "Rest and arithmetic (Zyma et al. 2019)",
    "arithmetic/recordings.tsv",
    tuple(f"{number:02d}" for number in range(1, 22, 2)),
)


def both_runs(data, pairs, aside):
    """By subject, their two runs. They are filtered now, or a step would give a join away."""
    path = data / pairs.table
    table = pd.read_csv(path, sep="\t", dtype=str)
    return {
        subject: [
            mne.io.read_raw_edf(path.parent / name, preload=True).filter(1, 40)
            for name in rows["path"]
        ]
        for subject, rows in table.groupby("subject")
        if (subject in pairs.aside) == aside
    }


def joined(runs, pieces):
    """One recording of (run, start, stop) pieces in seconds, with nothing to mark the joins."""
    values = [runs[run].get_data(tmin=start, tmax=stop) for run, start, stop in pieces]
    return mne.io.RawArray(np.hstack(values), runs[0].info)
