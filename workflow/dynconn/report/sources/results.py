"""The stored results of source imaging, and the names that readers see."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from dynconn.methods.sources.scoring import planted_during
from dynconn.report.words import number
from dynconn.settings.analyses.sources import DEFAULT_BANDS, SourcesSettings

MOST_SUBJECTS, MOST_CONDITIONS = 6, 6
SOLVERS = {
    "sloreta": "sLORETA",
    "factorisation": "Factorisation",
    "group_lasso": "Group lasso",
    "sparse_group_lasso": "Sparse group lasso",
    "lasso": "Lasso",
    "trace_norm": "Trace norm",
    "minimum_norm": "Minimum norm",
    "loreta": "LORETA",
    "regions": "Factorisation by region",
    "sparse_regions": "Sparse factorisation by region",
}


@dataclass(frozen=True)
class SourcesResults:
    peaks: pd.DataFrame
    fits: pd.DataFrame
    validation: pd.DataFrame
    group_peaks: pd.DataFrame
    accuracy: pd.DataFrame
    maps: xr.Dataset
    bands: list[str]
    power_tests: pd.DataFrame
    power_maps: xr.Dataset
    examples: dict[str, xr.Dataset]
    """The estimates of the first few subjects."""
    truth: dict[str, Any]
    settings: SourcesSettings
    response_found: bool

    @property
    def solver(self) -> str:
        return self.settings.solvers[0]

    @property
    def conditions(self) -> list[str]:
        """The differences first, since a user who names one cares most for it."""
        names = [str(name) for name in self.maps["condition"].values]
        return sorted(names, key=lambda name: name not in self.settings.differences)

    @property
    def positions(self) -> np.ndarray:
        return self.maps["positions"].to_numpy()

    @property
    def first(self) -> xr.Dataset:
        return next(iter(self.examples.values()))

    @property
    def ongoing(self) -> bool:
        return "time" not in self.first.dims

    def subjects_in(self, condition: str) -> list[str]:
        """Those whose estimates are at hand."""
        subjects = self.fits.loc[self.fits["condition"] == condition, "subject"].unique()
        return [subject for subject in subjects if subject in self.examples]

    def planted(self, condition: str) -> list[dict[str, Any]]:
        if self.ongoing:
            return []
        return planted_during(self.truth, self.maps["time"].to_numpy()).get(condition, [])

    def marks(self, condition: str) -> np.ndarray:
        return np.array([dipole["position"] for dipole in self.planted(condition)])

    def band_name(self, band: str) -> str:
        low, high = (self.settings.bands or DEFAULT_BANDS)[band]
        return f"{band} ({number(low)}–{number(high)} Hz)"


def rows_of(table: pd.DataFrame, **labels: Any) -> pd.DataFrame:
    return table[np.all([table[column] == value for column, value in labels.items()], axis=0)]


def short(label: str, most: int = 32) -> str:
    """A user's label, cut to fit a figure."""
    return label if len(label) <= most else label[: most - 1] + "…"
