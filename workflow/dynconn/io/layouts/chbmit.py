"""Finds the recordings and seizures of the CHB-MIT database (Shoeb 2009), as it is distributed."""

import re
from pathlib import Path

from dynconn.errors import InputError, listing
from dynconn.io.tables.text import read_text
from dynconn.settings.recording import Recording

Seizures = list[tuple[float, float, str]]

_SAME_PERSON = {"chb21": "chb01"}
_FILE = re.compile(r"^File Name:\s*(\S+)", re.MULTILINE)
_COUNT = re.compile(r"Number of Seizures in File:\s*(\d+)")
_TIME = r"Seizure(?:\s+\d+)?\s+{}\s+Time:\s*(\d+(?:\.\d+)?)\s*seconds"


def find_chbmit_recordings(root: Path, subjects: list[str] | None = None) -> list[Recording]:
    """The listed recordings whose files are there, so that a part of the database will do."""
    listed = list_chbmit(root, subjects)
    present = [recording for recording in listed if _is_present(recording)]
    if not present:
        seizures = sum(len(recording.known_events or []) for recording in listed)
        raise InputError(
            f"{root} lists {len(listed)} recordings with {seizures} seizures, but holds none of "
            f"their EDF files, such as {listed[0].path}. Download them into the cases' folders."
        )
    return present


def absent_recordings(root: Path, subjects: list[str] | None = None) -> list[Recording]:
    """The listed recordings that were not downloaded."""
    return [recording for recording in list_chbmit(root, subjects) if not _is_present(recording)]


def list_chbmit(root: Path, subjects: list[str] | None = None) -> list[Recording]:
    """Every recording that the summaries, `RECORDS` or the folders name.

    A case is a session; chb21 is the second session of subject chb01.
    """
    summaries = {
        f"{file.parent.name}/{name}": seizures
        for file in sorted(root.glob("chb*/chb*-summary.txt"))
        for name, seizures in read_summary(file).items()
    }
    on_disk = {f"{file.parent.name}/{file.name}" for file in root.glob("chb*/*.edf")}
    if not summaries and not on_disk:
        raise InputError(
            f"{root} holds no CHB-MIT case (chb01/chb01-summary.txt and so on). "
            "Set `chbmit` to the folder with the chbNN folders."
        )
    records, with_seizures = _names(root / "RECORDS"), _names(root / "RECORDS-WITH-SEIZURES")
    # The summaries win: the list of recordings with seizures names chb07_18 for chb07_19.
    free = records - with_seizures if with_seizures else set()
    labels = {name: Seizures() for name in free} | summaries
    recordings = [
        _recording(root, name, labels.get(name)) for name in sorted({*labels, *records, *on_disk})
    ]
    known = sorted({recording.subject for recording in recordings})
    if unknown := [label for label in subjects or [] if label not in known]:
        raise InputError(
            f"`data.subjects` names {listing(unknown)}, but {root} has {listing(known, most=24)}. "
            "The case chb21 is a session of subject chb01."
        )
    return [entry for entry in recordings if not subjects or entry.subject in subjects]


def read_summary(path: Path) -> dict[str, Seizures]:
    """The onset, duration and name of the seizures in each file of a `chbNN-summary.txt`."""
    _, *parts = _FILE.split(read_text(path))
    seizures = {}
    for name, text in zip(parts[::2], parts[1::2], strict=True):
        starts, ends = (
            [float(time) for time in re.findall(_TIME.format(edge), text)]
            for edge in ("Start", "End")
        )
        count = _COUNT.search(text)
        complete = count and int(count[1]) == len(starts) == len(ends)
        if not complete or any(end <= start for start, end in zip(starts, ends, strict=True)):
            raise InputError(
                f"{path}: the seizures of {name} do not match their count, or lack a start or an "
                "end. Download the summary again."
            )
        seizures[name] = [(a, b - a, "sz") for a, b in zip(starts, ends, strict=True)]
    return seizures


def _names(path: Path) -> set[str]:
    return set(re.findall(r"chb\w+/[\w+]+\.edf", read_text(path))) if path.exists() else set()


def _recording(root: Path, name: str, seizures: Seizures | None) -> Recording:
    case = name.split("/")[0]
    return Recording(
        subject=_SAME_PERSON.get(case, case), session=case, path=root / name, known_events=seizures
    )


def _is_present(recording: Recording) -> bool:
    # A dangling link is present but broken, and is named as that when it is opened.
    return any(file.exists() or file.is_symlink() for file in recording.files)
