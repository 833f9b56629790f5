"""The files that are read with a recording although its row does not name them."""

import re
from collections.abc import Iterator
from itertools import count, takewhile
from pathlib import Path

from dynconn.io.layouts.bids import sidecars
from dynconn.settings.recording import COMPANIONS, Recording

_FIRST_SPLIT = re.compile(r"(?<=_split-)0*1(?=_)")
_NAMED = re.compile(rb"^(DataFile|MarkerFile|File)[ \t]*=[ \t]*([^\r\n\0]*[^\s\0])", re.M | re.I)
_HEADER_BYTES = 8192


def files_beside(recording: Recording) -> Iterator[Path]:
    """Samples, markers, later parts and BIDS sidecars. Not all of them need exist."""
    for file in recording.files:
        yield from companions(file)
    if recording.path and recording.bids_root:
        for kind in ("eeg.json", "channels.tsv", "electrodes.tsv", "coordsystem.json"):
            yield from sidecars(recording.path, recording.bids_root, kind)


def companions(path: Path) -> Iterator[Path]:
    """The other files of a recording. Not all of them need exist."""
    suffix = path.suffix.lower()
    yield from map(path.with_suffix, COMPANIONS.get(suffix, ()))
    for named in named_files(path).values():
        yield from (named, path.with_name(path.stem + named.suffix))
    if suffix == ".fif":
        yield from takewhile(Path.exists, (_part(path, number) for number in count(1)))
    elif suffix == ".mff":  # A folder's own time misses a change to the files in it.
        yield from sorted(file for file in path.glob("[!.]*") if file.is_file())
    elif suffix == ".set" and not path.with_suffix(".fdt").exists():
        # Only a MATLAB reader could tell which of them the data set names.
        others = sorted(path.parent.glob("*.fdt"))
        yield from (file for file in others if not file.with_suffix(".set").exists())


def named_files(header: Path) -> dict[str, Path]:
    """The files that a BrainVision or Persyst header names, by lower-case key."""
    if header.suffix.lower() not in (".vhdr", ".ahdr", ".lay"):
        return {}
    try:
        with header.open("rb") as file:
            lines = _NAMED.findall(file.read(_HEADER_BYTES))
    except OSError:  # Opening the recording names the cause.
        return {}
    return {key.decode().lower(): header.parent / _file_name(name) for key, name in lines}


def _file_name(written: bytes) -> str:
    try:
        text = written.decode()
    except UnicodeError:
        text = written.decode("cp1252", "replace")
    return re.split(r"[\\/]", text)[-1][:200] or "?"


def _part(first: Path, number: int) -> Path:
    """A later part of a split FIF file: `a_split-02_eeg.fif` in BIDS, and otherwise `a-1.fif`."""
    name, found = _FIRST_SPLIT.subn(lambda old: str(number + 1).zfill(len(old[0])), first.name)
    return first.with_name(name if found else f"{first.stem}-{number}.fif")
