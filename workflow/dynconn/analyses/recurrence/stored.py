"""A subject's windows of band-limited samples: a file for each session, and their table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from dynconn.errors import InputError, listing
from dynconn.io.results import (
    read_arrays,
    read_json,
    read_table,
    write_arrays,
    write_json,
    write_table,
)
from dynconn.io.stored.axes import channel_coords, channels_of
from dynconn.methods.recurrence.rhythms import Rhythms
from dynconn.methods.recurrence.stationarity import Session
from dynconn.settings.analyses.recurrence import FEWEST_WINDOWS

WINDOWS = ["subject", "session", "recording", "condition", "start", "stop", "place"]
# So many windows part two recordings, which the model then takes as unrelated.
_BETWEEN_RECORDINGS = 64


class Cut(NamedTuple):
    """One recording's usable windows."""

    windows: pd.DataFrame
    """The columns `WINDOWS`; `place` counts from the recording's start."""
    rhythms: dict[str, np.ndarray]
    nodes: list[str]
    positions: np.ndarray
    about: dict[str, Any]
    """Its `subject`, `session`, `recording`, `duration`, and what the methods text needs."""


def write_subject(folder: Path, cuts: list[Cut]) -> None:
    tables, index = [], list[dict[str, Any]]()
    for session in dict.fromkeys(cut.about["session"] for cut in cuts):
        own = [cut for cut in cuts if cut.about["session"] == session]
        entry: dict[str, Any] = {
            "recordings": [cut.about | {"n_windows": len(cut.windows)} for cut in own]
        }
        own = [cut for cut in own if len(cut.windows)]
        if sum(len(cut.windows) for cut in own) >= FEWEST_WINDOWS:
            arrays, name = _joined(own), f"{len(index) + 1}.nc"
            write_arrays(folder / name, arrays)
            entry |= {"file": name, "nodes": channels_of(arrays)[0], "bands": arrays["band"].values}
            ends = np.cumsum(
                [0, *(cut.windows["place"].max() + _BETWEEN_RECORDINGS for cut in own)]
            )
            for cut, first in zip(own, ends, strict=False):
                tables.append(cut.windows.assign(place=cut.windows["place"] + first))
        index.append(entry)
    write_table(folder / "windows.tsv", pd.concat(tables) if tables else [], WINDOWS)
    write_json(folder / "sessions.json", index)


def _joined(cuts: list[Cut]) -> xr.Dataset:
    nodes = _shared([cut.nodes for cut in cuts], "channels or regions")
    bands = _shared([list(cut.rhythms) for cut in cuts], "bands")
    arrays = {}
    for number, band in enumerate(bands):
        parts = [cut.rhythms[band][:, [cut.nodes.index(node) for node in nodes]] for cut in cuts]
        if len({part.shape[2] for part in parts}) > 1:
            raise InputError(
                f"subject {cuts[0].about['subject']} has runs with different repetition times in "
                "one session. Give them different sessions in the recordings table."
            )
        # netCDF has no complex numbers, so a sample's two parts follow each other.
        values = np.ascontiguousarray(np.concatenate(parts)).view(np.float32)
        arrays[f"band_{number}"] = (("window", "channel", f"sample_{number}"), values)
    positions = cuts[0].positions[[cuts[0].nodes.index(node) for node in nodes]]
    is_complex = int(np.iscomplexobj(cuts[0].rhythms[bands[0]]))
    coords = channel_coords(nodes, positions) | {"band": bands}
    return xr.Dataset(arrays, coords, {"complex": is_complex})


@dataclass(frozen=True)
class Cohort:
    """All subjects' stored windows, on the nodes and bands that they share."""

    files: list[Path]
    windows: pd.DataFrame
    """With `file`, the number of the file that holds each."""
    nodes: list[str]
    bands: list[str]

    @classmethod
    def of(cls, folders: Sequence[Path]) -> "Cohort":
        pairs = [(own, entry) for own in folders for entry in read_json(own / "sessions.json")]
        if not (used := [(own / entry["file"], entry) for own, entry in pairs if "file" in entry]):
            raise InputError(
                f"`recurrence` needs {FEWEST_WINDOWS} usable windows of a subject, and nobody has "
                "them. Shorten `recurrence.window`, or give longer continuous recordings."
            )
        runs = [run for _, entry in used for run in entry["recordings"]]
        if len(references := {run["reference"]: run["subject"] for run in runs}) > 1:
            raise InputError(
                "The subjects' montages lead to different references ("
                + listing(f"{name} for {subject}" for name, subject in references.items())
                + "), so they can share no states. Set `preprocess.reference`."
            )
        tables = [read_table(own / "windows.tsv") for own in folders]
        windows = pd.concat([own for own in tables if len(own)], ignore_index=True)
        counts = [sum(run["n_windows"] for run in entry["recordings"]) for _, entry in used]
        return cls(
            [file for file, _ in used],
            windows.assign(file=np.repeat(np.arange(len(used)), counts)),
            _shared([entry["nodes"] for _, entry in used], "channels or regions", fewest=2),
            _shared([entry["bands"] for _, entry in used], "bands"),
        )

    def positions(self) -> np.ndarray:
        return channels_of(read_arrays(self.files[0]).sel(channel=self.nodes))[1]

    def rhythms(self, file: int) -> Rhythms:
        arrays = read_arrays(self.files[file]).sel(channel=self.nodes)
        names = [f"band_{arrays['band'].values.tolist().index(band)}" for band in self.bands]
        kind = np.complex64 if arrays.attrs["complex"] else np.float32
        return [np.ascontiguousarray(arrays[name].to_numpy()).view(kind) for name in names]

    def sessions(self) -> Iterator[Session]:
        numbered = self.windows.assign(number=self.windows["subject"].factorize()[0])
        for file, own in enumerate(own for _, own in numbered.groupby("file")):
            yield Session(self.rhythms(file), own["place"].to_numpy(), int(own["number"].iloc[0]))


def _shared(lists: list[list[str]], what: str, fewest: int = 1) -> list[str]:
    common = set(lists[0]).intersection(*lists)
    if len(common) < fewest:
        odd = min(lists, key=lambda own: len(set(own) & set(lists[0])))
        raise InputError(
            f"`recurrence` needs {what} that all recordings share, but one has {listing(lists[0])} "
            f"and another {listing(odd)}. Make them alike, or leave one out."
        )
    return [name for name in lists[0] if name in common]
