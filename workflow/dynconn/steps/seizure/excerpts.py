"""Cuts out the EEG around the first detector's detections and misses, for the report."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from dynconn.analyses.seizure.scored import scores_path
from dynconn.io.eeg.continuous import Continuous, open_continuous
from dynconn.io.results import read_arrays, read_table, write_arrays
from dynconn.methods.seizure.montage import bipolar_montage
from dynconn.methods.seizure.stream import CausalFilter
from dynconn.settings.analyses.seizure import ExcerptSettings
from dynconn.settings.recording import Recording

_LENGTH, _SETTLING = 30.0, 5.0
_BEFORE_SEIZURE, _BEFORE_ALARM = 6.0, 22.0
_LOWEST_STORED_RATE = 100


def run(
    events: Path,
    scores: list[Path],
    excerpts: Path,
    recordings: list[list[Recording]],
    montage: str | None,
    channels: list[str] | None,
    settings: ExcerptSettings,
) -> None:
    excerpts.mkdir(parents=True, exist_ok=True)
    sources = {
        (recording.subject, recording.name): (recording, scores_path(folder, recording.name))
        for own, folder in zip(recordings, scores, strict=True)
        for recording in own
    }
    chosen = _choose(read_table(events, ["channels"]).query("primary"), settings.excerpts)
    for (subject, name), own in chosen.groupby(["subject", "recording"], sort=False):
        recording, path = sources[subject, name]
        eeg = open_continuous(recording, montage, channels)
        score = read_arrays(path)["score"].isel(detector=0, drop=True).rename(time="window")
        for row, event in zip(own.index, own.to_dict("records"), strict=True):
            start = max(0.0, min(_start(event), eeg.duration - _LENGTH))
            arrays = _cut(eeg, start).assign(score=score.sel(window=slice(start, start + _LENGTH)))
            write_arrays(excerpts / f"{row + 1:06d}.nc", arrays.assign_attrs(row=row))


def _choose(events: pd.DataFrame, most: int) -> pd.DataFrame:
    """Each subject and outcome in turn, the highest scores first."""
    ordered = events.sort_values("peak", ascending=False, kind="stable")
    ordered["turn"] = ordered.groupby(["subject", "outcome"]).cumcount()
    ordered["place"] = ordered.groupby(["turn", "outcome"]).cumcount()
    return ordered.sort_values(["turn", "place"], kind="stable").head(most).sort_index()


def _start(event: dict[str, Any]) -> float:
    if event["outcome"] == "miss":
        return event["onset"] - _BEFORE_SEIZURE
    if event["outcome"] == "hit":
        return event["onset"] + max(-_BEFORE_SEIZURE, event["latency"] - _LENGTH + 3)
    return event["onset"] - _BEFORE_ALARM


def _cut(eeg: Continuous, start: float) -> xr.Dataset:
    first, shown, last = (
        round(max(0.0, time) * eeg.sfreq) for time in (start - _SETTLING, start, start + _LENGTH)
    )
    filtered, _ = CausalFilter(eeg.sfreq, len(eeg.channels)).push(eeg.read(first, last))
    montage = bipolar_montage(eeg.channels, eeg.positions)
    stride = max(1, int(eeg.sfreq // _LOWEST_STORED_RATE))
    signals = 1e6 * montage.derive(filtered)[:, shown - first :: stride]
    times = (shown + stride * np.arange(signals.shape[1])) / eeg.sfreq
    eeg_variable = (("derivation", "time"), signals.astype(np.float32), {"units": "µV"})
    return xr.Dataset({"eeg": eeg_variable}, {"derivation": montage.names, "time": times})
