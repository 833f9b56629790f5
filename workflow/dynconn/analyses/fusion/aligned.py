"""One subject's EEG spectrum and BOLD signal, volume by volume, with their head model."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from scipy import sparse

from dynconn.io.results import read_arrays, write_arrays


@dataclass(frozen=True)
class Aligned:
    spectrum: np.ndarray
    """Channel × frequency × volume; the runs follow each other."""
    bold: np.ndarray
    good: np.ndarray
    """The volumes that take part."""
    runs: np.ndarray
    """Each volume's run, from 0."""
    channels: list[str]
    frequencies: np.ndarray | None
    tr: float | None
    lead_field: np.ndarray
    positions: np.ndarray
    laplacian: sparse.csr_array
    applied: dict[str, Any]
    """What was done, for the methods text."""

    def coords(self) -> dict[str, Any]:
        """The axes of stored arrays. Without a frequency axis, bins count from 0."""
        bins = np.arange(self.spectrum.shape[1], dtype=float)
        frequencies, unit = (bins, "bin") if self.frequencies is None else (self.frequencies, "Hz")
        places = zip("xyz", self.positions.T, strict=True)
        return {
            "channel": self.channels,
            "frequency": ("frequency", frequencies, {"units": unit}),
            "run": ("volume", self.runs),
            "good": ("volume", self.good),
        } | {axis: ("site", values, {"units": "mm", "frame": "MNI"}) for axis, values in places}

    def by_run(self, course: np.ndarray) -> list[np.ndarray]:
        """Values at the good volumes as one series per run, with NaN between. Empty runs go."""
        whole = self.at_all_volumes(course)
        return [whole[self.runs == run] for run in np.unique(self.runs[self.good])]

    def at_all_volumes(self, courses: np.ndarray) -> np.ndarray:
        whole = np.full((len(self.good), *courses.shape[1:]), np.nan)
        whole[self.good] = courses
        return whole


def site_positions(arrays: xr.Dataset) -> np.ndarray:
    return np.column_stack([arrays[axis].to_numpy() for axis in "xyz"])


def write_aligned(path: Path, aligned: Aligned) -> None:
    entries = aligned.laplacian.tocoo()
    arrays = {
        "spectrum": (("channel", "frequency", "volume"), aligned.spectrum),
        "bold": (("site", "volume"), aligned.bold.astype(np.float32)),
        "lead_field": (("channel", "site"), aligned.lead_field),
        "laplacian": ("entry", entries.data),
        "laplacian_row": ("entry", entries.row),
        "laplacian_column": ("entry", entries.col),
    }
    notes = {"tr": aligned.tr or 0.0, "applied": json.dumps(aligned.applied)}
    write_arrays(path, xr.Dataset(arrays, aligned.coords(), notes))


def read_aligned(path: Path) -> Aligned:
    arrays = read_arrays(path)
    stored = {name: variable.to_numpy() for name, variable in arrays.variables.items()}
    entries = (stored["laplacian"], (stored["laplacian_row"], stored["laplacian_column"]))
    return Aligned(
        spectrum=stored["spectrum"],
        bold=stored["bold"].astype(float),
        good=stored["good"].astype(bool),
        runs=stored["run"],
        channels=[str(name) for name in stored["channel"]],
        frequencies=stored["frequency"] if arrays["frequency"].attrs["units"] == "Hz" else None,
        tr=float(arrays.attrs["tr"]) or None,
        lead_field=stored["lead_field"],
        positions=site_positions(arrays),
        laplacian=sparse.csr_array(entries, shape=(arrays.sizes["site"],) * 2),
        applied=json.loads(arrays.attrs["applied"]),
    )
