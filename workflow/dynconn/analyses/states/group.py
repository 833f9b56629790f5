"""Reads the subjects' time-varying networks on the channels and times that they share."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import reduce
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from dynconn.connectivity.evidence import stored_evidence
from dynconn.connectivity.group import member_files
from dynconn.errors import InputError
from dynconn.io.results import open_arrays, read_table
from dynconn.io.stored.axes import channel_coords, channels_of
from dynconn.methods.connectivity.bands import band_names, in_band
from dynconn.methods.connectivity.evidence import Evidence
from dynconn.methods.edges import to_edges


@dataclass(frozen=True)
class GroupNetworks:
    """The networks stay on disk; one condition, or one measure, is in memory at a time."""

    files: dict[str, list[Path]]
    """For each condition, the files of the subjects who take part in it."""
    measures: list[str]
    times: np.ndarray
    channels: list[str]
    positions: np.ndarray
    header: xr.Dataset
    """The first subject's wavelets, epoch times and attributes."""
    band: str
    """The band that is read."""
    rows: pd.DataFrame
    """The `subject`, `condition`, `block` and `n_trials` of each network, ordered as `files`."""

    def by_band(self) -> "list[GroupNetworks]":
        return [replace(self, band=name) for name in band_names(self.header)]

    @property
    def n_families(self) -> int:
        """The conditions and bands, among which the significance level is shared."""
        return len(self.files) * len(band_names(self.header))

    @property
    def has_band_axis(self) -> bool:
        return "band" in self.header.dims

    @property
    def step(self) -> float:
        return float(self.times[1] - self.times[0])

    def coords(self) -> dict[str, Any]:
        axes = {"condition": list(self.files), "measure": self.measures, "time": self.times}
        return axes | channel_coords(self.channels, self.positions)

    def load(self, condition: str) -> tuple[dict[str, np.ndarray], np.ndarray]:
        """A condition's subject × time × edge weights by measure, and its mean waveform in µV.

        A lone subject's blocks of trials count as subjects.
        """
        times, edges, waveforms = self.header["epoch_time"].to_numpy(), [], []
        for own in self._read(condition, ["network", "waveform"]):
            own = own.sel(time=self.times)
            edges.append(to_edges(own["network"].to_numpy()))
            own_times = own["epoch_time"].to_numpy()
            waveforms.append(
                [np.interp(times, own_times, row) for row in own["waveform"].to_numpy()]
            )
        by_measure = np.concatenate(edges, axis=1)
        if by_measure.shape[1] < 2:
            raise InputError(
                f"Only one subject is left in the condition '{condition}'. Leave the condition "
                "out, or make that subject a study of their own with `data.subjects`."
            )
        return dict(zip(self.measures, by_measure, strict=True)), np.mean(waveforms, axis=0)

    def evidence(self, condition: str) -> tuple[Evidence, np.ndarray]:
        """Each subject's evidence on coupling and activity, and the middles of its parts in s."""
        return stored_evidence(list(self._read(condition, list(Evidence._fields))))

    def load_rows(self) -> tuple[np.ndarray, Evidence, np.ndarray]:
        """For all `rows` at once: the first measure's weights, and what `evidence` gives."""
        nodes: dict[str, Any] = dict.fromkeys(("source", "target", "channel"), self.channels)
        found = {}
        for file in dict.fromkeys(file for files in self.files.values() for file in files):
            with open_arrays(file) as arrays:
                own = in_band(arrays[["network", *Evidence._fields]], self.band).isel(measure=0)
                own = own.load().sel(nodes | {"time": self.times})
            edges = ("condition", "block", "time", "edge"), to_edges(own["network"].to_numpy())
            found[file] = own.assign(network=edges)
        each = [found[file].sel(condition=name) for name, own in self.files.items() for file in own]
        return np.concatenate([own["network"].to_numpy() for own in each]), *stored_evidence(each)

    def _read(self, condition: str, names: list[str]) -> Iterator[xr.Dataset]:
        nodes: dict[str, Any] = dict.fromkeys(("source", "target", "channel"), self.channels)
        for file in self.files[condition]:
            with open_arrays(file) as arrays:
                own = in_band(arrays[names], self.band).sel(condition=condition).load()
            yield own.sel(nodes)


def read_group_networks(paths: list[Path], aligned: Path | None, cohort: Path) -> GroupNetworks:
    members = read_table(cohort)
    headers, located = {}, member_files(paths, aligned, members)
    for subject, path in located.items():
        with open_arrays(path) as arrays:
            headers[subject] = arrays.drop_vars(["network", "waveform", *Evidence._fields]).load()
            n_blocks = arrays.sizes["block"]
    first = next(iter(headers.values()))
    times = reduce(np.intersect1d, (header["time"].to_numpy() for header in headers.values()))
    if len(times) < 4:
        raise InputError("The subjects' epochs share too little time. Set one `epochs.window`.")
    files = {
        str(condition): [located[subject] for subject in own["subject"]]
        for condition, own in members.groupby("condition", sort=False)
    }
    counts = {name: own["trials_per_block"].to_series() for name, own in headers.items()}
    units = [
        (subject, condition, block, counts[subject][condition])
        for condition, own in members.groupby("condition", sort=False)
        for subject, block in product(own["subject"], range(n_blocks))
    ]
    rows = pd.DataFrame(units, columns=["subject", "condition", "block", "n_trials"])
    measures, band = [str(name) for name in first["measure"].to_numpy()], band_names(first)[0]
    return GroupNetworks(files, measures, times, *channels_of(first), first, band, rows)
