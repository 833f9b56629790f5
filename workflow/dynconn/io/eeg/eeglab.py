"""Reads EEGLAB's epochs, each under the name of the event that it is locked to."""

from pathlib import Path
from typing import Any

import mne
import numpy as np

from dynconn.errors import InputError


def read_eeglab_epochs(path: Path, options: dict[str, Any]) -> mne.BaseEpochs:
    """MNE names an epoch by all the events within it, the neighbouring trials' among them."""
    epochs = mne.read_epochs_eeglab(path, **options)
    if not any("/" in name for name in epochs.event_id):
        return epochs
    from pymatreader import read_mat

    stored = read_mat(path, ["EEG", "epoch"], uint16_codec=options.get("uint16_codec"))
    table, slack = stored.get("EEG", stored)["epoch"], 1.5 * 1000 / epochs.info["sfreq"]
    rows = zip(table["eventtype"], table["eventlatency"], strict=True)
    names = [_at_zero(kinds, milliseconds, slack) for kinds, milliseconds in rows]
    if "" in names:
        raise InputError(
            f"{path}: epoch {names.index('') + 1} has several events but none at time zero, so its "
            "condition is unknown. Cut the epochs again, or give the continuous recording."
        )
    epochs.event_id = {name: code for code, name in enumerate(dict.fromkeys(names), start=1)}
    epochs.events[:, 2] = [epochs.event_id[name] for name in names]
    return epochs


def _at_zero(kinds: Any, milliseconds: Any, slack: float) -> str:
    names, offsets = np.atleast_1d(kinds).astype(str), np.abs(np.ravel(milliseconds))
    if len(names) == 1:
        return str(names[0])
    return "/".join(names[offsets <= min(offsets.min(), slack)])
