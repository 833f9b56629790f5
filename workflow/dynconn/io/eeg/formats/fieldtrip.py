"""Reads FieldTrip's raw and timelock structures.

MNE's readers need the original recording's header to know which channels are EEG, and take
microvolts for volts.
"""

from pathlib import Path
from typing import Any

import mne
import numpy as np

from dynconn.errors import InputError, listing
from dynconn.io.eeg.formats.segments import Segment, from_segments
from dynconn.io.eeg.notes import Eeg, notes_of
from dynconn.settings.recording import volts_of

Structure = dict[str, Any]
_METRES = {"m": 1.0, "dm": 0.1, "cm": 0.01, "mm": 0.001}
_LONGEST_TRIAL = 10.0


def read_fieldtrip(path: Path, options: dict[str, Any]) -> Eeg:
    """`options` may choose the variable by `data_name`, and `trialinfo_column` from 0."""
    found = _structures(path, options.get("data_name"))
    first = next(iter(found.values()))
    labels = _labels(first)
    alike = all("trial" not in own and _labels(own) == labels for own in found.values())
    if len(found) > 1 and not alike:
        raise InputError(
            f"{path} holds several data sets: {listing(found)}. Choose one with "
            "`reader: {data_name: NAME}` under `data`."
        )
    header = first.get("hdr") or {}
    units = dict(zip(_labels(header), np.atleast_1d(header.get("chanunit", [])), strict=False))
    volts = {name: volts_of(str(units.get(name, ""))) or 1e-6 for name in labels}
    scale = np.array(list(volts.values()))[:, None]
    column = options.get("trialinfo_column", 0)
    segments = [
        segment._replace(data=segment.data * scale)
        for name, own in found.items()
        for segment in _segments(name, own, column)
    ]
    info, only = _info(first, labels), segments[0]
    if len(segments) == 1 and not only.averaged and _is_ongoing(only, info["sfreq"]):
        eeg = mne.io.RawArray(only.data, info)
    else:
        eeg = from_segments(segments, info, path)
    notes = notes_of(eeg)
    notes.volts_per_number, notes.unknown_frame = volts, True
    return eeg


def is_fieldtrip(path: Path) -> bool:
    try:
        return bool(_structures(path, None))
    except Exception:  # MATLAB readers fail in many ways on what they do not know.
        return False


def _is_ongoing(segment: Segment, sfreq: float) -> bool:
    return segment.start >= 0 or segment.data.shape[1] > _LONGEST_TRIAL * sfreq


def _structures(path: Path, chosen: str | None) -> dict[str, Structure]:
    from pymatreader import read_mat

    stored = read_mat(path, [chosen] if chosen else None, ignore_fields=["cfg", "previous"])
    found = {
        name: value
        for name, value in stored.items()
        if isinstance(value, dict) and {"label", "time"} <= set(value)
        if "trial" in value or "avg" in value
    }
    if not found:
        raise InputError(
            f"{path} holds no FieldTrip structure with `label`, `time` and `trial` or `avg`. Save "
            "the EEG as one, or as EDF; prepared arrays belong in the column `arrays`."
        )
    return found


def _labels(structure: Structure) -> list[str]:
    return [str(name) for name in np.atleast_1d(structure.get("label", []))]


def _time_axes(structure: Structure) -> list[np.ndarray]:
    times = structure["time"]
    return [np.ravel(axis) for axis in (times if np.ndim(times[0]) else [times])]


def _segments(variable: str, structure: Structure, column: int) -> list[Segment]:
    n_channels, axes = len(_labels(structure)), _time_axes(structure)
    if "trial" not in structure:
        count = int(np.max(structure.get("dof", 1)))
        return [
            Segment(variable, np.reshape(structure["avg"], (n_channels, -1)), axes[0][0], count)
        ]
    trials = structure["trial"]
    if not isinstance(trials, list):
        trials = list(np.reshape(trials, (-1, n_channels, len(axes[0]))))
    names = [variable] * len(trials)
    if isinstance(structure.get("trialinfo"), np.ndarray | float) and np.size(
        structure["trialinfo"]
    ):
        codes = np.reshape(structure["trialinfo"], (len(trials), -1))[:, column]
        names = [f"{code:.10g}" for code in codes]
    starts = np.resize([axis[0] for axis in axes], len(trials))
    return [
        Segment(name, np.reshape(trial, (n_channels, -1)), start)
        for name, trial, start in zip(names, trials, starts, strict=True)
    ]


def _info(structure: Structure, labels: list[str]) -> mne.Info:
    measured = round(1 / float(np.mean(np.diff(_time_axes(structure)[0]))), 4)
    header = structure.get("hdr") or {}
    kinds = dict(zip(_labels(header), np.atleast_1d(header.get("chantype", [])), strict=False))
    kinds |= dict.fromkeys(_labels(structure.get("grad") or {}), "meg")
    is_other = [str(kinds.get(name, "")).startswith(("meg", "ref", "trig")) for name in labels]
    info = mne.create_info(labels, measured, ["misc" if other else "eeg" for other in is_other])
    cap = structure.get("elec") or {}
    places = cap.get("chanpos", cap.get("elecpos", cap.get("pnt", [])))
    positions = dict(zip(_labels(cap), places, strict=False))
    for channel in info["chs"]:
        place = positions.get(channel["ch_name"], np.nan)
        channel["loc"][:3] = place * _METRES.get(str(cap.get("unit")), 1.0)
    return info
