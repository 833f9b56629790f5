"""Finds the EEG recordings of a BIDS data set."""

from pathlib import Path
from typing import Any

from dynconn.errors import InputError, listing
from dynconn.io.sheets import MISSING, read_sheet
from dynconn.settings.recording import Recording

_EXTENSIONS = [".vhdr", ".edf", ".bdf", ".set", ".fif"]


def find_bids_recordings(root: Path, tasks: list[str] | None = None) -> list[Recording]:
    from mne_bids import find_matching_paths  # Slow to import, and only BIDS studies need it.

    if not root.is_dir():
        raise InputError(f"{root} is not a folder. Set `bids` to the data set's root.")
    paths = find_matching_paths(
        root, datatypes="eeg", suffixes="eeg", extensions=_EXTENSIONS, ignore_nosub=True
    )
    if not paths:
        raise InputError(
            f"{root} holds no BIDS EEG recordings (sub-*/eeg/*_eeg.*). "
            "Set `bids` to the folder with the sub-* folders."
        )
    present = sorted({str(path.task) for path in paths})
    if tasks is None and len(present) > 1:
        raise InputError(f"{root} has several tasks: {listing(present)}. Choose with `data.task`.")
    for task in tasks or []:
        if task not in present:
            raise InputError(f"{root} has no task '{task}'. It has: {listing(present)}.")
    groups = _groups(root / "participants.tsv")
    return [
        Recording(
            subject=path.subject,
            session=path.session,
            run=path.run,
            group=groups.get(path.subject),
            path=path.fpath,
            events=_events_file(path),
            bids_root=root,
        )
        for path in sorted(paths, key=str)
        if tasks is None or path.task in tasks
    ]


def _events_file(path: Any) -> Path | None:
    beside = path.fpath.with_name(path.fpath.name.rpartition("_")[0] + "_events.tsv")
    if beside.exists():
        return beside
    inherited = path.find_matching_sidecar("events", ".tsv", on_error="ignore")
    return Path(inherited) if inherited else None


def _groups(participants: Path) -> dict[str, str]:
    if not participants.exists():
        return {}
    return {
        row.cells.get("participant_id", "").removeprefix("sub-"): row.cells["group"]
        for row in read_sheet(participants, ["participant_id"])
        if row.cells.get("group", "") not in MISSING
    }
