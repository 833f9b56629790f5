"""Finds the EEG recordings of a BIDS data set.

By their names alone: mne-bids takes seconds to import and to search with.
"""

import os
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path

from dynconn.errors import InputError, listing
from dynconn.io.tables.sheets import MISSING, read_sheet
from dynconn.settings.recording import Recording

_EXTENSIONS = (".vhdr", ".edf", ".bdf", ".set", ".fif")
_ENTITY = {"task": "task", "session": "ses", "run": "run", "acquisition": "acq"}
_EARLY, _LATE = ("pre", "base", "before"), ("follow", "fu")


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
    listed = cache(_listed)
    for file in files:
        labels = entities(file)
        if tasks is not None and labels.get("task") not in tasks:
            continue
        if condition_from and _ENTITY[condition_from] not in labels:
            raise InputError(f"{file} names no {condition_from}. Change `data.condition_from`.")
        events = sidecars(file, root, "events.tsv", listed)
        recordings.append(
            Recording(
                subject=labels["sub"],
                session=labels.get("ses"),
                run=labels.get("run"),
                group=groups.get(labels["sub"]),
                condition=labels[_ENTITY[condition_from]] if condition_from else None,
                path=file,
                events=next(iter(events), None),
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
        if file.suffix.lower() in _EXTENSIONS
        and entities(file).get("split", "1").lstrip("0") == "1"
    ]
    if not files:
        raise InputError(
            f"{root} holds no BIDS EEG recordings (sub-*/eeg/*_eeg.*). "
            "Set `bids` to the folder with the sub-* folders."
        )
    return files


def _listed(folder: Path) -> list[str]:
    return sorted(os.listdir(folder)) if folder.is_dir() else []  # noqa: PTH208  Much faster.


def sidecars(
    file: Path, root: Path, ending: str, listed: Callable[[Path], list[str]] = _listed
) -> list[Path]:
    """The files with this ending that apply to a recording, the most specific first.

    One applies to all recordings below it whose names agree with its own.
    """
    labels, found = entities(file), []
    for folder in (root / parent for parent in file.relative_to(root).parents):
        for name in listed(folder):
            if f"_{name}".endswith(f"_{ending}") and not name.startswith("."):
                own = entities(folder / name)
                space = own.pop("space", "")
                if own.items() <= labels.items():
                    found.append((-len(own), space not in ("", "CapTrak"), folder / name))
    return [path for *_, path in sorted(found, key=lambda each: each[:2])]


def entities(path: Path) -> dict[str, str]:
    """`sub-01_task-rest_eeg.edf` gives `sub: 01` and `task: rest`."""
    parts = (part.partition("-") for part in path.name.split("_")[:-1])
    return {key: label for key, _, label in parts}


def session_order(session: str) -> tuple[int, list[str]]:
    """BIDS gives no order, and the alphabet puts `post` before `pre` and 10 before 2."""
    name = session.casefold()
    parts = [part.zfill(9) if part.isdigit() else part for part in re.split(r"(\d+)", name)]
    return name.startswith(_LATE) - name.startswith(_EARLY), parts


def _groups(participants: Path) -> dict[str, str]:
    if not participants.exists():
        return {}
    return {
        row.cells.get("participant_id", "").removeprefix("sub-"): row.cells["group"]
        for row in read_sheet(participants, ["participant_id"])
        if row.cells.get("group", "") not in MISSING
    }
