"""Writes simulated recordings as BIDS."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

import mne
from mne_bids import get_bids_path_from_fname, write_raw_bids

from dynconn.settings.recording import Recording

_FORMATS = {".vhdr": "BrainVision", ".edf": "EDF"}


def write_bids(raw: mne.io.BaseRaw, recording: Recording) -> None:
    """Write `raw`, with its annotations as events, where `bids_recording` placed it."""
    assert recording.path and recording.bids_root
    folder = recording.bids_root / f"sub-{recording.subject}"
    folder.mkdir(parents=True, exist_ok=True)
    # mne-bids also writes the data set's top-level files, which parallel jobs would fight over.
    with TemporaryDirectory(dir=folder) as scratch:
        target = get_bids_path_from_fname(recording.path.name).update(root=scratch, datatype="eeg")
        write_raw_bids(raw, target, format=_FORMATS[recording.path.suffix], allow_preload=True)
        shutil.copytree(Path(scratch) / folder.name, folder, dirs_exist_ok=True)
    if recording.events and not recording.events.exists():
        recording.events.write_text("onset\tduration\ttrial_type\n")
