"""Turns one subject's source estimates into files."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from dynconn.analyses.sources.responses import Responses
from dynconn.io.head.forward import write_estimate
from dynconn.io.head.template import HeadModel, cortex_arrays
from dynconn.io.results import write_arrays, write_table
from dynconn.methods.sources.inverse import SourceEstimate
from dynconn.methods.sources.peaks import find_peaks, region_sums, signed_waveforms
from dynconn.preprocess.epochs.trials import Trials
from dynconn.settings.analyses.sources import EstimateSettings

NANO, MICRO = 1e9, 1e6
_KEYS = ("subject", "condition", "solver", "primary")
TABLES = {
    "peaks": (*_KEYS, "rank", "x", "y", "z", "amplitude", "time", "region"),
    "regions": (*_KEYS, "region", "amplitude", "share"),
    "fits": (*_KEYS, "lambda_fraction", "components", "n_time_courses", "n_sources", "explained"),
    "validation": (*_KEYS, "lambda_fraction", "components", "error", "chosen"),
}
_ARRAYS = {
    "amplitude": (("site",), "nAm"),
    "waveform": (("rank", "time"), "nAm"),
    "region_amplitude": (("region", "time"), "nAm"),
    "region_waveform": (("region", "time"), "nAm"),
    "fitted": (("channel", "time"), "µV"),
}


@dataclass
class SubjectRecord:
    trials: Trials
    responses: Responses
    head: HeadModel
    regions: np.ndarray
    region_names: list[str]
    settings: EstimateSettings
    rows: dict[str, list[dict[str, Any]]] = field(default_factory=dict)
    arrays: list[dict[str, np.ndarray]] = field(default_factory=list)

    def add(self, condition: str, solver: str, estimate: SourceEstimate, stem: Path) -> None:
        """Call it for each condition in turn, and within one for each solver."""
        positions, settings = self.head.cortex.positions, self.settings
        amplitudes = NANO * estimate.amplitudes(len(positions))
        peaks = find_peaks(amplitudes, positions, settings.peak_distance, settings.peaks)
        arrays = {"amplitude": amplitudes}
        arrays |= {} if self.responses.ongoing else self._time_courses(estimate, peaks)
        self.arrays.append(arrays)
        keys = (self.trials.subject, condition, solver, solver == settings.solvers[0])
        for name, rows in self._tables(condition, estimate, arrays, peaks).items():
            named = [dict(zip(TABLES[name], (*keys, *row), strict=True)) for row in rows]
            self.rows.setdefault(name, []).extend(named)
        values = estimate.moments
        values = values[:, 0] if values.shape[1] == 1 else np.linalg.norm(values, axis=1)
        if self.responses.ongoing:
            values = amplitudes[estimate.active, None] / NANO
        start, step = self.responses.times[0], 1 / self.trials.sfreq
        write_estimate(stem, self.head, estimate.active, values, start, step)

    def write(self, folder: Path) -> None:
        for name, columns in TABLES.items():
            write_table(folder / f"{name}.tsv", self.rows[name], columns)
        signals, solvers = self.responses.signals, self.settings.solvers
        stored = cortex_arrays(self.head.cortex).assign(site_region=("site", self.regions))
        for name, first in self.arrays[0].items():
            stacked = np.array([arrays[name] for arrays in self.arrays], np.float32)
            axes, unit = _ARRAYS[name]
            shaped = stacked.reshape(len(signals), len(solvers), *first.shape)
            stored[name] = xr.Variable(("condition", "solver", *axes), shaped, {"units": unit})
        coords = {"condition": list(signals), "solver": solvers, "region": self.region_names}
        coords |= {"channel": self.trials.channels}
        if not self.responses.ongoing:
            measured = MICRO * np.array(list(signals.values()), np.float32)
            stored["measured"] = (("condition", "channel", "time"), measured, {"units": "µV"})
            stored.coords["time"] = ("time", self.responses.times, {"units": "s"})
            stored.coords["rank"] = np.arange(1, self.settings.peaks + 1)
        stored.attrs = {
            "subject": self.trials.subject,
            "placement": self.head.placement,
            "noise": "white" if self.responses.noise is None else "trials",
            "averaged": int(self.trials.averaged),
        }
        write_arrays(folder / "estimates.nc", stored.assign_coords(coords))

    def _time_courses(self, estimate: SourceEstimate, peaks: np.ndarray) -> dict[str, np.ndarray]:
        currents, regions = NANO * estimate.currents, self.regions[estimate.active]
        count, waveforms = (
            len(self.region_names),
            np.zeros((self.settings.peaks, currents.shape[2])),
        )
        rows = [np.flatnonzero(estimate.active == peak)[0] for peak in peaks]
        waveforms[: len(peaks)] = signed_waveforms(NANO * estimate.moments[rows])
        vectors = currents
        if currents.shape[1] == 1:
            vectors = currents * self.head.cortex.normals[estimate.active, :, None]
        return {
            "waveform": waveforms,
            "region_amplitude": np.sqrt(region_sums((currents**2).sum(axis=1), regions, count)),
            "region_waveform": signed_waveforms(region_sums(vectors, regions, count)),
            "fitted": MICRO * estimate.fitted,
        }

    def _tables(
        self,
        condition: str,
        estimate: SourceEstimate,
        arrays: dict[str, np.ndarray],
        peaks: np.ndarray,
    ) -> dict[str, list[tuple]]:
        """Each table's rows, in the order of its columns after the keys."""
        amplitudes, names, choice = arrays["amplitude"], self.region_names, estimate.choice
        times = np.full(len(peaks), np.nan)
        if "waveform" in arrays:
            times = self.responses.times[arrays["waveform"].argmax(axis=1)]
        squares = ((NANO * estimate.currents) ** 2).sum(axis=1).mean(axis=1)
        energies = np.bincount(self.regions[estimate.active], squares, len(names))
        signal, positions = self.responses.signals[condition], self.head.cortex.positions.round(1)
        explained = 1 - ((signal - estimate.fitted) ** 2).sum() / (signal**2).sum()
        return {
            "peaks": [
                (
                    index + 1,
                    *positions[peak],
                    amplitudes[peak],
                    times[index],
                    names[self.regions[peak]],
                )
                for index, peak in enumerate(peaks)
            ],
            "regions": [
                (name, np.sqrt(energy), energy / (energies.sum() or 1))
                for name, energy in zip(names, energies, strict=True)
            ],
            "fits": [
                (choice.fraction, choice.rank, estimate.rank, len(estimate.active), explained)
            ],
            "validation": [
                (tried.fraction, tried.rank, error, tried == choice)
                for tried, error in estimate.errors.items()
            ],
        }
