"""A subject's cleaned fMRI, as the analyses read it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np
import xarray as xr

from dynconn.io.results import read_arrays, read_json, write_arrays, write_json

Kind = Literal["surface", "regions", "prepared"]


@dataclass(frozen=True)
class Bold:
    """One run. No site or volume is ever removed; those that are not good hold zeros."""

    name: str
    kind: Kind
    """The sites are the source mesh's vertices, a table's columns, or those of `arrays`."""
    series: np.ndarray
    """Site × volume, in the units of the input."""
    sites: list[str]
    tr: float | None
    good_sites: np.ndarray
    good_volumes: np.ndarray
    applied: dict[str, Any]
    """What the cleaning did, for the methods text."""
    regressors: np.ndarray | None = None
    """Volume × term: the drifts and confounds that it removed, if any."""


def write_bold(folder: Path, runs: list[Bold]) -> None:
    for number, run in enumerate(runs, start=1):
        arrays = {
            "bold": (("site", "volume"), run.series.astype(np.float32)),
            "good_site": ("site", run.good_sites),
            "good_volume": ("volume", run.good_volumes),
        }
        if run.regressors is not None:
            arrays["regressor"] = (("volume", "term"), run.regressors)
        write_arrays(folder / f"{number}.nc", xr.Dataset(arrays, {"site": run.sites}))
    index = [{"name": run.name, "kind": run.kind, "tr": run.tr} | run.applied for run in runs]
    write_json(folder / "recordings.json", index)


def read_bold(folder: Path) -> list[Bold]:
    """The runs, in the order of the subject's recordings."""
    runs = []
    for number, entry in enumerate(read_json(folder / "recordings.json"), start=1):
        arrays = read_arrays(folder / f"{number}.nc")
        run = Bold(
            name=entry["name"],
            kind=entry["kind"],
            series=arrays["bold"].to_numpy().astype(float),
            sites=[str(site) for site in arrays["site"].to_numpy()],
            tr=entry["tr"],
            good_sites=arrays["good_site"].to_numpy(),
            good_volumes=arrays["good_volume"].to_numpy(),
            applied=entry,
            regressors=arrays["regressor"].to_numpy() if "regressor" in arrays else None,
        )
        runs.append(run)
    return runs
