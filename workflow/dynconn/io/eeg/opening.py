"""Opens an EEG file of any kind: continuous, epochs or averages."""

import re
import warnings
from pathlib import Path

import mne
import numpy as np

from dynconn.errors import InputError
from dynconn.io.eeg.earlier_work import apply_projectors
from dynconn.io.eeg.formats.choice import is_ant, read_by_format
from dynconn.io.eeg.marks import tidy_name
from dynconn.io.eeg.notes import Eeg, notes_of
from dynconn.io.eeg.sidecars import apply_sidecars
from dynconn.io.eeg.signal_kinds import sort_by_signal
from dynconn.io.stored.names import from_fif_label
from dynconn.io.tables.text import require_file
from dynconn.settings.recording import COMPANIONS, Recording

_OMITTED = re.compile(r"Omitted (\d+) annotation")
_TRUNCATED = "{} is truncated: it is shorter than its header says. Copy it again."
_CNT = " Neuroscan files may need `reader: {data_format: int32}`, or int16, under `data`."


def open_eeg(recording: Recording) -> Eeg:
    """Open a recording; most continuous files are not loaded into memory.

    Averages come back as epochs, one per condition, with `averaged` set in their metadata.
    Multiply the samples by `volts_per_unit`.
    """
    path = recording.path
    if path is None:
        raise InputError(f"Subject {recording.subject} has a row without EEG. Fill in its `path`.")
    require_file(path)
    for companion in map(path.with_suffix, COMPANIONS.get(path.suffix.lower(), ())):
        if companion.is_symlink() or (companion.exists() and companion.suffix in (".eeg", ".fdt")):
            require_file(companion)
    try:
        with warnings.catch_warnings(record=True) as caught, mne.use_log_level("warning"):
            warnings.simplefilter("always")
            eeg = _read(recording, path)
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(_explain(path, error)) from error
    warned = " ".join(str(warning.message) for warning in caught)
    if re.search("Invalid tag with only|sample count from header", warned):
        raise InputError(_TRUNCATED.format(path))
    if isinstance(eeg, mne.BaseEpochs) and recording.events and not recording.bids_root:
        raise InputError(
            f"{path} holds epochs or averages, to which the onsets in {recording.events.name} "
            "cannot apply. Empty the row's `events` cell, or give the continuous recording."
        )
    if not (notes := notes_of(eeg)).timeline:  # A timeline has placed the markers anew.
        notes.omitted = max(map(int, _OMITTED.findall(warned)), default=0)
    return eeg


def _read(recording: Recording, path: Path) -> Eeg:
    eeg = read_by_format(recording, path)
    if isinstance(eeg, mne.io.BaseRaw):
        try:
            eeg.get_data(start=eeg.n_times - 1)  # A cut-off file fails here, not midway.
        except (RuntimeError, ValueError, AssertionError) as error:
            raise InputError(_TRUNCATED.format(path) + _CNT * _is_neuroscan(path)) from error
    if recording.bids_root:
        apply_sidecars(eeg, path, recording.bids_root)
    sort_by_signal(eeg)
    apply_projectors(eeg)
    return eeg


def trial_names(epochs: mne.BaseEpochs) -> list[str]:
    names = {code: from_fif_label(name) for name, code in epochs.event_id.items()}
    return [tidy_name(names[code]) for code in epochs.events[:, 2]]


def is_averaged(epochs: mne.BaseEpochs) -> bool:
    return epochs.metadata is not None and bool(np.any(epochs.metadata.get("averaged", False)))


def _is_neuroscan(path: Path) -> bool:
    return path.suffix.lower() == ".cnt" and not is_ant(path)


def _explain(path: Path, error: Exception) -> str:
    cause = " ".join(str(error).split())[:300].rstrip(".") or type(error).__name__
    if isinstance(error, FileNotFoundError):
        return f"{path} needs a companion file that is missing ({cause}). Keep them in one folder."
    if path.suffix.lower() in (".eeg", ".vmrk", ".fdt", ".dat"):
        fix = "If it has a header file (.vhdr, .set or .lay), name that in its place."
    elif _is_neuroscan(path):
        fix = _CNT.strip()
    else:
        fix = "Check that the file is whole; options for MNE's reader go in `data.reader`."
    return f"{path} cannot be read as EEG ({cause}). {fix}"
