"""Reads EEGLAB's data sets. An epoch is named by the event that it is locked to."""

from pathlib import Path
from typing import Any

import mne
import numpy as np

from dynconn.errors import InputError
from dynconn.io.eeg.formats.segments import without_rejected
from dynconn.io.eeg.formats.stray_files import require_own_file
from dynconn.io.eeg.notes import Eeg

_METHODS = ("manual", "thresh", "const", "jp", "kurt", "freq", "global")


def read_eeglab(path: Path, options: dict[str, Any]) -> Eeg:
    try:
        raw = mne.io.read_raw_eeglab(path, **options)
    except TypeError as error:
        if "trials" in str(error):
            return _read_epochs(path, options)
        raise
    _require_own_samples(path, Path(raw.filenames[0] or path).name)
    return raw


def _require_own_samples(path: Path, name: str) -> None:
    named = path.with_name(name)
    require_own_file(path, named)
    other = named.with_suffix(".set")
    if named.exists() and other.exists() and not other.samefile(path):
        raise InputError(
            f"{path} names {name}, which holds the samples of {other.name}. Save the data set "
            "again under its own name."
        )


def _read_epochs(path: Path, options: dict[str, Any]) -> mne.BaseEpochs:
    from pymatreader import read_mat

    epochs = mne.read_epochs_eeglab(path, **options)
    fields = ["EEG", "epoch", "reject", "datfile"]
    stored = read_mat(path, fields, uint16_codec=options.get("uint16_codec"))
    stored = stored.get("EEG", stored)
    if isinstance(name := stored.get("data", stored.get("datfile")), str) and name:
        _require_own_samples(path, Path(name).name)
    if any("/" in name for name in epochs.event_id):
        _name_by_locking_event(epochs, stored["epoch"], path)
    return without_rejected(epochs, _marked(stored.get("reject"), len(epochs)), path)


def _marked(reject: Any, n_epochs: int) -> np.ndarray:
    """EEGLAB and ERPLAB keep a row of marks for each method, on channels and on components."""
    keys = [f"{kind}rej{method}" for kind in ("", "ica") for method in _METHODS]
    rows = [np.ravel(reject.get(key, [])) for key in keys] if isinstance(reject, dict) else []
    return np.any([np.zeros(n_epochs), *(row for row in rows if len(row) == n_epochs)], axis=0)


def _name_by_locking_event(epochs: mne.BaseEpochs, table: dict[str, Any], path: Path) -> None:
    """MNE names an epoch by all the events within it, the neighbouring trials' among them."""
    slack = 1.5 * 1000 / epochs.info["sfreq"]
    rows = zip(table["eventtype"], table["eventlatency"], strict=True)
    names = [_at_zero(kinds, milliseconds, slack) for kinds, milliseconds in rows]
    if "" in names:
        raise InputError(
            f"{path}: epoch {names.index('') + 1} has several events but none at time zero, so its "
            "condition is unknown. Cut the epochs again, or give the continuous recording."
        )
    epochs.event_id = {name: code for code, name in enumerate(dict.fromkeys(names), start=1)}
    epochs.events[:, 2] = [epochs.event_id[name] for name in names]


def _at_zero(kinds: Any, milliseconds: Any, slack: float) -> str:
    names, offsets = np.atleast_1d(kinds).astype(str), np.abs(np.ravel(milliseconds))
    if len(names) == 1:
        return str(names[0])
    return "/".join(names[offsets <= min(offsets.min(), slack)])
