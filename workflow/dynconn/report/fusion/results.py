"""The result files that the fusion section draws."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from dynconn.report.words import number
from dynconn.settings.analyses.fusion import FusionSettings
from dynconn.settings.preprocess import PreprocessSettings

MOST_SUBJECTS = 2
"""How many subjects get figures of their own."""
KINDS = {"common": "common", "eeg": "EEG only", "fmri": "fMRI only"}


class SubjectArrays(NamedTuple):
    label: str
    atoms: xr.Dataset
    glm: xr.Dataset


@dataclass(frozen=True)
class FusionResults:
    atoms: pd.DataFrame
    orders: pd.DataFrame
    penalties: pd.DataFrame
    pairings: pd.DataFrame
    glm: pd.DataFrame
    group: pd.DataFrame
    quality: pd.DataFrame
    group_maps: xr.Dataset
    shown: list[SubjectArrays]
    applied: dict[str, dict[str, Any]]
    """By subject: what was done to the runs."""
    recovery: pd.DataFrame | None
    """In a simulated study, the planted sources and their atoms."""
    settings: FusionSettings
    cleaning: PreprocessSettings

    @property
    def n_subjects(self) -> int:
        return len(self.applied)

    @property
    def frequency_unit(self) -> str:
        return self.group_maps["frequency"].attrs["units"]

    @property
    def lag_unit(self) -> str:
        return self.shown[0].atoms["lag"].attrs["unit"]

    @property
    def runs(self) -> list[dict[str, Any]]:
        return [
            run | {"subject": label} for label, own in self.applied.items() for run in own["runs"]
        ]

    def frequency(self, value: float) -> str:
        return f"{number(value)} Hz" if self.frequency_unit == "Hz" else f"bin {value:.0f}"

    def lag(self, value: float) -> str:
        unit = "volume" if self.lag_unit != "s" and abs(value) == 1 else self.lag_unit
        return f"{number(value)} {unit}"

    def planted(self, atoms: pd.DataFrame) -> pd.DataFrame | None:
        """The planted sources that were matched to these rows of `atoms`."""
        if self.recovery is None:
            return None
        return self.recovery.dropna(subset="atom").merge(atoms[["subject", "atom"]])


def positions(arrays: xr.Dataset) -> np.ndarray:
    return np.column_stack([arrays[axis].to_numpy() for axis in "xyz"])
