"""Applies a BIDS data set's channel types, bad channels and electrode positions.

mne-bids would replace the recording's own annotations, and refuses epochs and a `channels.tsv` in
another order.
"""

import json
from pathlib import Path
from typing import Any

import mne
import numpy as np

from dynconn.errors import InputError, listing
from dynconn.io.eeg.notes import Eeg, notes_of
from dynconn.io.electrodes.montages import STANDARD_MONTAGE
from dynconn.io.layouts.bids import entities, sidecars
from dynconn.io.tables.sheets import read_sheet
from dynconn.io.tables.text import read_text

_KINDS = {"eeg": "eeg", "trig": "stim", "eog": "eog", "heog": "eog", "veog": "eog", "ecg": "ecg"}
_METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001}
# These count from between the ears; the second kind has x towards the nose and y to the left.
_X_TO_THE_RIGHT = ("captrak", "elektaneuromag", "neuromagelektamegin", "chietiitab")
_X_TO_THE_NOSE = ("ctf", "eeglab", "eeglab-hj", "4dbti", "kityokogawa")


def apply_sidecars(eeg: Eeg, path: Path, root: Path) -> None:
    for table in sidecars(path, root, "channels.tsv")[:1]:
        _apply_channels(eeg, table, path)
    for table in sidecars(path, root, "electrodes.tsv")[:1]:
        frames = sidecars(path, root, "coordsystem.json")
        own = [
            file for file in frames if entities(file).get("space") == entities(table).get("space")
        ]
        _apply_electrodes(eeg, table, _record(own[0]) if own else {})
    described = bids_description(path, root)
    length = described.get("EpochLength", "")
    is_cut = described.get("RecordingType") == "epoched" and isinstance(length, int | float)
    if is_cut and isinstance(eeg, mne.io.BaseRaw) and length * eeg.info["sfreq"] > 1:
        _mark_joins(eeg, length)


def _mark_joins(raw: mne.io.BaseRaw, length: float) -> None:
    """Some count an epoch from its first sample to its last, which is one sample short."""
    sfreq = raw.info["sfreq"]
    for size in (round(length * sfreq), round(length * sfreq) + 1):
        if raw.n_times % size == 0:
            joins = np.arange(size, raw.n_times, size) / sfreq + raw.first_time
            raw.annotations.append(joins, 0.0, "BAD boundary")
            return
    reason = (
        f"its sidecar calls it epoched, but it is no whole number of {length:g} s epochs, so it "
        "was taken as continuous; correct `RecordingType` or `EpochLength`"
    )
    notes_of(raw).of_recording("suspect", reason)


def bids_description(path: Path, root: Path) -> dict[str, Any]:
    """The recording's `eeg.json`, with what it inherits."""
    records = [_record(file) for file in reversed(sidecars(path, root, "eeg.json"))]
    return {key: value for record in records for key, value in record.items()}


def _record(path: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(read_text(path)))
    except (ValueError, TypeError) as error:
        raise InputError(f"{path} is no JSON record ({error}). Correct it.") from error


def _apply_channels(eeg: Eeg, table: Path, path: Path) -> None:
    rows = {
        row.cells["name"]: row.cells for row in read_sheet(table, ["name"]) if "name" in row.cells
    }
    spellings = {name.casefold(): name for name in eeg.ch_names}
    found = {
        name: name if name in eeg.ch_names else spellings.get(name.casefold()) for name in rows
    }
    strangers = [name for name in rows if not found[name]]
    bad = [name for name, cells in rows.items() if cells.get("status", "").casefold() == "bad"]
    unlisted = [name for name in eeg.ch_names if name not in found.values()]
    if strangers and unlisted and (len(strangers) > len(rows) / 2 or set(strangers) & set(bad)):
        raise InputError(
            f"{table} lists {listing(strangers, 5)}, while {path.name} has {listing(unlisted, 5)}. "
            "Give the channels the same names in both."
        )
    present = dict(zip(eeg.ch_names, eeg.get_channel_types(), strict=True))
    kinds = {
        own: _KINDS.get(kind, "misc")
        for name, own in found.items()
        if own and (kind := rows[name].get("type", "n/a").casefold()) != "n/a"
    }
    changed = {
        name: kind for name, kind in kinds.items() if present[name] in ("eeg", "misc", "eog")
    }
    eeg.set_channel_types(changed, on_unit_change="ignore")
    if any("status" in cells for cells in rows.values()):
        kept = [name for name in eeg.info["bads"] if name in unlisted]
        eeg.info["bads"] = kept + [own for name in bad if (own := found[name])]


def _apply_electrodes(eeg: Eeg, table: Path, frame: dict[str, Any]) -> None:
    rows = {row.cells.get("name", ""): row for row in read_sheet(table, ["name"])}
    given = {
        name: np.array([row.number(axis) for axis in "xyz"], float) for name, row in rows.items()
    }
    given = {name: xyz for name, xyz in given.items() if np.isfinite(xyz).all() and xyz.any()}
    if not given.keys() & set(eeg.ch_names):
        return
    # The stated unit is often wrong, and a head's size leaves no choice.
    size = np.ptp(list(given.values()), axis=0).max()
    stated = _METRES.get(str(frame.get("EEGCoordinateUnits")), 1.0)
    scale = next((own for own in (stated, *_METRES.values()) if 0.05 < size * own < 0.4), stated)
    to_head = _to_head(frame, scale)
    notes_of(eeg).unknown_frame = to_head is None
    for channel in eeg.info["chs"]:
        place = scale * given.get(channel["ch_name"], np.full(3, np.nan))
        channel["loc"][:3] = place if to_head is None else to_head[:3] @ [*place, 1]


def _to_head(frame: dict[str, Any], scale: float) -> np.ndarray | None:
    """The 4 × 4 transform from the electrodes' frame; None if that is unknown."""
    system = str(frame.get("EEGCoordinateSystem", "")).casefold()
    marks = frame.get("AnatomicalLandmarkCoordinates")
    is_alike = all(
        frame.get(f"AnatomicalLandmarkCoordinate{key}") == frame.get(f"EEGCoordinate{key}")
        for key in ("System", "Units")
    )
    points = None
    if is_alike and isinstance(marks, dict):
        named = {name[:3].upper(): place for name, place in marks.items()}
        if {"NAS", "LPA", "RPA"} <= set(named):
            points = scale * np.array([named[name] for name in ("NAS", "LPA", "RPA")], float)
    if points is not None and 0.08 < np.linalg.norm(points[1] - points[2]) < 0.25:
        return mne.transforms.get_ras_to_neuromag_trans(*points)
    if system.startswith(("mni", "fsaverage")):
        template = mne.channels.make_standard_montage(STANDARD_MONTAGE)
        return mne.channels.compute_native_head_t(template)["trans"]
    if system in _X_TO_THE_NOSE:
        return np.eye(4)[[1, 0, 2, 3]] * [[-1], [1], [1], [1]]
    return np.eye(4) if system in _X_TO_THE_RIGHT else None
