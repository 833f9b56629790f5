"""Finds the EEG recordings of a BIDS data set.

By their names alone: every cluster job plans the study anew, and mne-bids, which reads the files,
takes seconds to import and to search with.
"""

from functools import cache
from pathlib import Path

from dynconn.errors import InputError, listing
from dynconn.io.tables.sheets import MISSING, read_sheet
from dynconn.settings.recording import Recording

_EXTENSIONS = (".vhdr", ".edf", ".bdf", ".set", ".fif")
_ENTITY = {"task": "task", "session": "ses", "run": "run", "acquisition": "acq"}


def find_bids_recordings(
    root: Path, tasks: list[str] | None = None, condition_from: str | None = None
) -> list[Recording]:
    files = bids_files(root)
    present = sorted({entities(file).get("task", "") for file in files})
    if tasks is None and len(present) > 1 and condition_from != "task":
        raise InputError(f"{root} has several tasks: {listing(present)}. Choose with `data.task`.")
    for task in tasks or []:
        if task not in present:
            raise InputError(f"{root} has no task '{task}'. It has: {listing(present)}.")
    groups, recordings = _groups(root / "participants.tsv"), []
    events_in = cache(lambda folder: sorted(folder.glob("[!.]*events.tsv")))
    for file in files:
        labels = entities(file)
        if tasks is not None and labels.get("task") not in tasks:
            continue
        if condition_from and _ENTITY[condition_from] not in labels:
            raise InputError(f"{file} names no {condition_from}. Change `data.condition_from`.")
        # An events file applies to all recordings below it whose names agree with its own.
        folders = [root / folder for folder in file.relative_to(root).parents]
        fitting = [
            path
            for folder in folders
            for path in events_in(folder)
            if entities(path).items() <= labels.items()
        ]
        recordings.append(
            Recording(
                subject=labels["sub"],
                session=labels.get("ses"),
                run=labels.get("run"),
                group=groups.get(labels["sub"]),
                condition=labels[_ENTITY[condition_from]] if condition_from else None,
                path=file,
                events=max(fitting, key=lambda path: len(entities(path)), default=None),
                bids_root=root,
            )
        )
    return recordings


def bids_files(root: Path) -> list[Path]:
    """The raw EEG files; of a recording that is split over several, the first."""
    if not root.is_dir():
        raise InputError(f"{root} is not a folder. Set `bids` to the data set's root.")
    found = [*root.glob("sub-*/eeg/sub-*_eeg.*"), *root.glob("sub-*/ses-*/eeg/sub-*_eeg.*")]
    files = [
        file
        for file in sorted(found)
        if file.suffix in _EXTENSIONS and entities(file).get("split", "1").lstrip("0") == "1"
    ]
    if not files:
        raise InputError(
            f"{root} holds no BIDS EEG recordings (sub-*/eeg/*_eeg.*). "
            "Set `bids` to the folder with the sub-* folders."
        )
    return files


def entities(path: Path) -> dict[str, str]:
    """`sub-01_task-rest_eeg.edf` gives `sub: 01` and `task: rest`."""
    parts = (part.partition("-") for part in path.name.split("_")[:-1])
    return {key: label for key, _, label in parts}


def _groups(participants: Path) -> dict[str, str]:
    if not participants.exists():
        return {}
    return {
        row.cells.get("participant_id", "").removeprefix("sub-"): row.cells["group"]
        for row in read_sheet(participants, ["participant_id"])
        if row.cells.get("group", "") not in MISSING
    }
