"""The results that the Granger section draws."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from dynconn.report.words import count, number
from dynconn.settings.analyses.granger import GrangerSettings
from dynconn.settings.design import StudyDesign

MOST_SUBJECTS_DRAWN = 3
METHODS = {
    "ridge": "Ridge",
    "pairwise": "Pairwise",
    "t_product": "t-product",
    "parafac": "PARAFAC",
    "own_past": "No cross-terms",
}
TESTED = ("ridge", "pairwise")


@dataclass(frozen=True)
class GrangerResults:
    links: pd.DataFrame
    """A lone subject's links, or else the group's; and so for `edges`."""
    edges: pd.DataFrame
    subject_links: pd.DataFrame
    link_tests: pd.DataFrame
    link_subjects: pd.DataFrame
    prediction: pd.DataFrame
    atoms: pd.DataFrame
    models: list[xr.Dataset]
    """Those of the first few subjects."""
    applied: list[dict[str, Any]]
    truth: dict[str, Any]
    n_subjects: int
    settings: GrangerSettings
    design: StudyDesign

    @property
    def method(self) -> str:
        return self.settings.methods[0]

    @property
    def regions(self) -> list[str]:
        return list(dict.fromkeys([*self.links["a"], *self.links["b"]]))

    @property
    def tested_across(self) -> bool:
        return self.n_subjects > 1 and bool(self.links["p_adjusted"].notna().any())

    @property
    def has_voxels(self) -> bool:
        return self.models[0].attrs["grouping"] != "sites"

    @property
    def planted_edges(self) -> set[tuple[str, str]] | None:
        return set(map(tuple, self.truth["edges"])) if "edges" in self.truth else None

    def linked(self) -> pd.DataFrame:
        """The significant links, the strongest first."""
        linked = self.links[self.links["significant"]]
        return linked.sort_values("partial_correlation", key=abs, ascending=False, kind="stable")

    def directed(self) -> pd.DataFrame:
        """Those with a direction, with their `source` and `target`."""
        links = self.linked().query("direction != 'unknown'")
        a, b, forward = links["a"], links["b"], links["direction"] == "a_to_b"
        return links.assign(source=a.where(forward, b), target=b.where(forward, a))

    def one_way_only(self) -> pd.DataFrame:
        """The primary method's one-way edges between regions that have no link."""
        linked = set(map(frozenset, self.linked()[["a", "b"]].to_numpy()))
        edges = self.edges[self.edges["primary"] & self.edges["one_way"]]
        ends = edges[["source", "target"]].to_numpy()
        unlinked = np.array([frozenset(pair) not in linked for pair in ends], bool)
        return edges[unlinked].sort_values("weight", ascending=False)

    def untested(self) -> pd.Series:
        """For each subject whose lagged tests are not valid, why."""
        verdicts = self.prediction.drop_duplicates("subject")["lagged_tests"]
        return verdicts[~verdicts.isin(["valid", "calibrated"])]

    def leading(self) -> pd.DataFrame:
        """The primary method's significant edges, or all if it has no test; the clearest first."""
        edges = self.edges[self.edges["primary"]].sort_values("weight", ascending=False)
        if self.method not in TESTED:
            return edges[edges["weight"] > 0]
        return edges[edges["significant"]].sort_values("p_adjusted", kind="stable")


def positions_of(model: xr.Dataset) -> np.ndarray | None:
    return np.column_stack([model[axis] for axis in "xyz"]) if "x" in model.coords else None


def lag_axis(model: xr.Dataset) -> tuple[np.ndarray, str]:
    """The lags and their unit: seconds, or volumes where the TR is not known."""
    lags, tr = model["lag"].to_numpy(), model.attrs["tr"]
    return (lags, "volumes") if np.isnan(tr) else (lags * tr, "s")


def lag_words(seconds: float, volumes: int) -> str:
    return count(int(volumes), "volume") if np.isnan(seconds) else f"{number(seconds)} s"
