"""Reads the subjects' time-varying networks on the channels and times that they share."""

from dataclasses import dataclass
from functools import reduce
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from dynconn.connectivity.group import member_files
from dynconn.errors import InputError
from dynconn.io.results import open_arrays, read_table
from dynconn.io.stored.axes import channel_coords, channels_of
from dynconn.methods.edges import to_edges


@dataclass(frozen=True)
class GroupNetworks:
    """The networks stay on disk; one condition is in memory at a time."""

    files: dict[str, list[Path]]
    """For each condition, the files of the subjects who take part in it."""
    measures: list[str]
    times: np.ndarray
    channels: list[str]
    positions: np.ndarray
    header: xr.Dataset
    """The first subject's wavelets, epoch times and attributes."""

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
        for file in self.files[condition]:
            with open_arrays(file) as arrays:
                own = arrays.sel(condition=condition).load()
            nodes: dict[str, Any] = dict.fromkeys(("source", "target", "channel"), self.channels)
            own = own.sel(nodes | {"time": self.times})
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


def read_group_networks(paths: list[Path], aligned: Path | None, cohort: Path) -> GroupNetworks:
    members = read_table(cohort)
    headers, located = {}, member_files(paths, aligned, members)
    for subject, path in located.items():
        with open_arrays(path) as arrays:
            headers[subject] = arrays.drop_vars(["network", "waveform"]).load()
    first = next(iter(headers.values()))
    times = reduce(np.intersect1d, (header["time"].to_numpy() for header in headers.values()))
    if len(times) < 4:
        raise InputError("The subjects' epochs share too little time. Set one `epochs.window`.")
    files = {
        str(condition): [located[subject] for subject in rows["subject"]]
        for condition, rows in members.groupby("condition", sort=False)
    }
    measures = [str(measure) for measure in first["measure"].to_numpy()]
    return GroupNetworks(files, measures, times, *channels_of(first), first)
