"""Reads BrainVision files, also after they were renamed."""

from pathlib import Path
from typing import Any

import mne
import numpy as np

from dynconn.errors import InputError
from dynconn.io.eeg.formats.stray_files import require_own_files
from dynconn.io.eeg.notes import notes_of
from dynconn.io.layouts.beside import named_files
from dynconn.io.tables.text import require_file
from dynconn.settings.recording import volts_of


def read_brainvision(path: Path, options: dict[str, Any]) -> mne.io.BaseRaw:
    named, overrides = named_files(path), dict(options.get("overrides") or {})
    if "data_fname" not in overrides:
        require_own_files(path)
    samples = named.get("datafile")
    if samples and not samples.exists() and (own := path.with_suffix(samples.suffix)).exists():
        overrides.setdefault("data_fname", own.name)
    for file in filter(Path.exists, named.values()):
        require_file(file)
    raw = mne.io.read_raw_brainvision(path, **options | {"overrides": overrides})
    notes, read = notes_of(raw), Path(raw.filenames[0])
    if samples and read.name != samples.name:
        notes.of_recording("corrected", f"its header names {samples.name}; {read.name} was read")
    markers = named.get("markerfile")
    if markers and not (markers.exists() or path.with_suffix(".vmrk").exists()):
        notes.of_recording("suspect", f"{markers.name} is missing, and with it all markers")
    # MNE reads as far as the file goes.
    is_binary = path.suffix.lower() == ".vhdr" and b"DataFormat=BINARY" in path.read_bytes()
    if is_binary and read.stat().st_size % (2 * len(raw.ch_names)):
        raise InputError(f"{path} is truncated: it ends inside a sample. Copy it again.")
    units = {name: volts_of(unit) for name, unit in raw._orig_units.items()}
    notes.volts_per_number = {name: volts for name, volts in units.items() if volts}
    if "misc" not in options:
        _scale_other_spellings(raw, notes.volts_per_number, options.get("scale", 1.0))
    return raw


def _scale_other_spellings(raw: mne.io.BaseRaw, volts: dict[str, float], scale: float) -> None:
    """MNE takes a channel in `UV` for no voltage, and leaves its numbers as they are."""
    kinds = raw.get_channel_types()
    names = [
        own["ch_name"]
        for own, kind in zip(raw.info["chs"], kinds, strict=True)
        if kind == "misc" and volts.get(own["ch_name"], 1) < 1 and own["range"] == scale
    ]
    if names:
        factors = np.array([[volts[name]] for name in names])
        raw.load_data().apply_function(lambda data: data * factors, names, channel_wise=False)
        raw.set_channel_types(dict.fromkeys(names, "eeg"), on_unit_change="ignore")
