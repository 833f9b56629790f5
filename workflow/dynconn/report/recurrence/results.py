"""The stored results of the recurrence analysis."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from dynconn.settings.analyses.recurrence import RecurrenceSettings
from dynconn.settings.design import StudyDesign

METRICS = {
    "occupancy": "Occupancy",
    "dwell_time": "Dwell time (s)",
    "visits_per_minute": "Visits a minute",
}


@dataclass(frozen=True)
class RecurrenceResults:
    sessions: list[dict[str, Any]]
    """As `analyses.recurrence.stored` lists them; those without a `file` were left out."""
    test: Any
    """The row of stationarity.tsv."""
    windows: pd.DataFrame
    selection: pd.DataFrame
    states: pd.DataFrame
    visits: pd.DataFrame
    kmeans_visits: pd.DataFrame
    dynamics: pd.DataFrame
    probabilities: pd.DataFrame
    tests: pd.DataFrame
    planted: pd.DataFrame
    """The simulated visits, if any: `subject`, `recording`, `start`, `stop` and `condition`."""
    maps: xr.Dataset
    nodes: list[str]
    positions: np.ndarray
    simulated: bool
    design: StudyDesign
    settings: RecurrenceSettings

    @property
    def n_states(self) -> int:
        return int(self.test.n_states)

    @property
    def n_subjects(self) -> int:
        return self.windows["subject"].nunique()

    @property
    def is_eeg(self) -> bool:
        return self.settings.signal != "fmri"

    @property
    def recordings(self) -> list[dict[str, Any]]:
        used = [run for own in self.sessions if "file" in own for run in own["recordings"]]
        return [run for run in used if run["n_windows"]]

    @property
    def chosen(self) -> Any:
        """The row of selection.tsv; there is none for one state."""
        return next(self.selection[self.selection["chosen"]].itertuples())

    @property
    def halves(self) -> str:
        return "halves of the subjects" if self.n_subjects > 1 else "halves of this subject's data"


def feature_name(row: Any) -> str:
    """Of a row of tests.tsv."""
    if row.metric == "probability":
        return f"the probability of going from state {row.state} to state {row.next_state:.0f}"
    if row.metric == "visits_per_minute":
        return f"the rate of visits to state {row.state}"
    return f"the {row.metric.replace('_', ' ')} of state {row.state}"
