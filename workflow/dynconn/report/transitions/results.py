"""The stored results of the transitions analysis, and the names that readers see."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dynconn.settings.analyses.transitions import TransitionsSettings

METHODS = {
    "segmentation": "Segmentation",
    "invariant_space": "Invariant space",
    "crv": "CRV",
    "power_shift": "Power shift",
}
MOST_TIMELINES = 6
Record = dict[str, Any]
"""One recording, as `steps.transitions.detect` describes it."""


class Change(NamedTuple):
    """How the correlations change at a recording's strongest transition."""

    time: float
    weights: np.ndarray
    channels: list[str]
    positions: np.ndarray


@dataclass(frozen=True)
class TransitionsResults:
    recordings: list[Record]
    transitions: pd.DataFrame
    annotated: pd.DataFrame
    performance: pd.DataFrame
    scores: list[pd.DataFrame]
    """Of the first few recordings, as are `changes`."""
    changes: list[Change | None]
    simulated: bool
    settings: TransitionsSettings

    @property
    def method(self) -> str:
        """The method that the report leads with."""
        return self.settings.methods[0]

    @property
    def marked(self) -> str:
        return "planted" if self.simulated else "annotated"

    @property
    def overall(self) -> pd.DataFrame:
        """The rows of `performance` that pool all subjects; they come last."""
        return self.performance.tail(len(self.settings.methods))


def rows_of(table: pd.DataFrame, record: Record) -> pd.DataFrame:
    own = (table["subject"] == record["subject"]) & (table["recording"] == record["recording"])
    return table[own]


def title_of(record: Record) -> str:
    return f"Subject {record['subject']}, {record['recording']}"
