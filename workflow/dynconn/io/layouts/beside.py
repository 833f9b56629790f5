"""The files that are read with a recording although its row does not name them."""

import re
from collections.abc import Iterator
from itertools import count, takewhile
from pathlib import Path

from dynconn.settings.recording import COMPANIONS, Recording

_FIRST_SPLIT = re.compile(r"(?<=_split-)0*1(?=_)")


def files_beside(recording: Recording) -> Iterator[Path]:
    """Samples, markers, later parts and BIDS sidecars. Not all of them need exist."""
    for file in recording.files:
        yield from map(file.with_suffix, COMPANIONS.get(file.suffix, ()))
    if not (path := recording.path):
        return
    if path.suffix == ".fif":
        yield from takewhile(Path.exists, (_part(path, number) for number in count(1)))
    if recording.bids_root:
        yield path.with_name(f"{path.name.rpartition('_')[0]}_channels.tsv")
        yield from path.parent.glob("sub-*_electrodes.tsv")
        yield from path.parent.glob("sub-*_coordsystem.json")


def _part(first: Path, number: int) -> Path:
    """A later part of a split FIF file: `a_split-02_eeg.fif` in BIDS, and otherwise `a-1.fif`."""
    name, found = _FIRST_SPLIT.subn(lambda old: str(number + 1).zfill(len(old[0])), first.name)
    return first.with_name(name if found else f"{first.stem}-{number}.fif")
