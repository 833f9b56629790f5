"""The stored results of the states analysis, and the names that readers see."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from dynconn.methods.connectivity.measures import MEASURES
from dynconn.report.states.differences import Differences
from dynconn.settings.analyses.states import StatesSettings

LABELS = {name: measure.label for name, measure in MEASURES.items()}
METHODS = {
    "consensus": "Consensus",
    "similarity": "Similarity",
    "subspace": "Subspace",
    "innovation": "Innovation",
}
SUMMARIES = {
    "mean": "Mean",
    "projection": "Projection",
    "single_vector": "Single vector",
    "common": "Common part",
}


@dataclass(frozen=True)
class StatesResults:
    change_points: pd.DataFrame
    states: pd.DataFrame
    edges: pd.DataFrame
    hubs: pd.DataFrame
    episodes: pd.DataFrame
    differences: Differences
    evidence: xr.Dataset
    maps: xr.Dataset
    channels: list[str]
    positions: np.ndarray
    truth: dict[str, Any]
    lone_subject: bool
    settings: StatesSettings

    @property
    def conditions(self) -> list[str]:
        return list(self.states["condition"].unique())

    @property
    def measure(self) -> str:
        """The measure that the report leads with."""
        return self.settings.measures[0]

    @property
    def unit(self) -> str:
        return "block" if self.lone_subject else "subject"

    @property
    def node(self) -> str:
        return "region" if self.settings.space == "cortex" else "channel"

    def planted(self, kind: str, condition: str) -> list[Any]:
        return list(self.truth.get(kind, {}).get(condition, []))


def leading(table: pd.DataFrame, condition: str, state: int | None = None) -> pd.DataFrame:
    """A condition's rows of the primary measure and method."""
    rows = table[table["primary"] & (table["condition"] == condition)]
    return rows if state is None else rows[rows["state"] == state]
