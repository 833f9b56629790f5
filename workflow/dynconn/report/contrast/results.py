"""The stored results of the contrast analysis, and the names that readers see."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from dynconn.methods.connectivity.bands import band_names, in_band
from dynconn.methods.connectivity.measures import MEASURES
from dynconn.settings.analyses.contrast import ContrastSettings
from dynconn.settings.design import StudyDesign

DISTANCES = {
    "matrix": "Matrix",
    "hamming": "Hamming",
    "log_euclidean": "Log-Euclidean",
    "riemannian": "Riemannian",
    "spectral": "Spectral",
    "spanning_tree": "Spanning-tree",
    "feature": "Feature",
    "crv": "CRV",
}
MOST_SETS = 12


@dataclass(frozen=True)
class ContrastResults:
    tests: pd.DataFrame
    edges: pd.DataFrame
    components: pd.DataFrame
    expression: pd.DataFrame
    lobes: pd.DataFrame
    lobe_tests: pd.DataFrame
    measure_tests: pd.DataFrame
    arrays: xr.Dataset
    channels: list[str]
    positions: np.ndarray
    truth: dict[str, Any]
    settings: ContrastSettings
    design: StudyDesign

    @property
    def leading(self) -> pd.DataFrame:
        """The primary test of each comparison, in the order of the `comparison` axis."""
        return self.tests[self.tests["primary"]].reset_index(drop=True)

    @property
    def distance(self) -> str:
        return self.settings.distances[0]

    @property
    def unit(self) -> str:
        """What the tests permute."""
        return "block" if self.arrays.sizes["network"] > len(self.trials) else "subject"

    @property
    def trials(self) -> pd.DataFrame:
        """Per subject and condition, the trials that were used and that were there."""
        names = ("subject", "condition", "n_trials", "n_available")
        arrays = in_band(self.arrays, band_names(self.arrays)[0])
        return pd.DataFrame({name: arrays[name].to_numpy() for name in names}).drop_duplicates()

    @property
    def sets(self) -> list[tuple[str, str]]:
        """The condition and group of the first mean networks."""
        columns = (
            self.arrays[f"set_{name}"].to_numpy().tolist() for name in ("condition", "group")
        )
        return list(zip(*columns, strict=True))[:MOST_SETS]

    @property
    def weight_label(self) -> str:
        measure = self.settings.measure
        if measure == "covariance":
            return f"covariance ({'µV²/cm⁴' if self.arrays.attrs['reference'] == 'csd' else 'µV²'})"
        return MEASURES[measure].label

    @property
    def node(self) -> str:
        return "region" if self.settings.space == "cortex" else "channel"

    def is_planted(self, row: Any) -> bool:
        # The truth names events, such as `eyes_only`; a condition may spell it `eyes only`.
        compared = {name.replace(" ", "_") for name in (row.a, str(row.b))}
        return compared in [set(pair) for pair in self.truth.get("different", [])]


def set_name(condition: str, group: str) -> str:
    return f"{condition}, {group}" if group else condition


def capitalised(text: str) -> str:
    return text[0].upper() + text[1:]
