"""Finds the recordings in a folder, and guesses whose they are from their names."""

import os
import re
from collections import Counter, defaultdict
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from dynconn.io.eeg.formats.headsets import is_export
from dynconn.io.layouts.beside import companions
from dynconn.io.layouts.recording_names import differing_folders
from dynconn.settings.recording import is_csv

_RECORDINGS = (
    *(".edf", ".bdf", ".gdf", ".vhdr", ".ahdr", ".set", ".fif", ".fif.gz", ".cnt", ".mff", ".raw"),
    *(".cdt", ".nedf", ".lay", ".avr", ".mul", ".nxe", ".xdf", ".xdfz", ".xdf.gz"),
)
# Other programs use these endings too, so the start of the file or its header must agree.
_STARTS = {".eeg": (b"EEG-", b"QI-", b"DAE-"), ".dat": (b"BCI2000", b"HeaderLen")}
_HEADERS = {".dat": ".dap", ".data": ".head"}
_OURS = ("config.yaml", "recordings.tsv", "participants.tsv")
_NOT_DATA = ("results", "reports", "derivatives")
_OTHER_FIF = re.compile(
    r"(^|[-_])(eve|annot|ica|proj|cov|fwd|inv|trans|src|bem|sol|head|fiducials|dig)\.fif(\.gz)?$"
)
_OTHER_TABLE = re.compile(r"(events|channels|electrodes|participants|recordings|scans)\.\w+$")
_BIDS_SUBJECT = re.compile(r"(?<![A-Za-z])sub-([A-Za-z0-9]+)")
# `s1` is as often a session.
_PERSON = re.compile(
    r"(sub|subj|subject|participant|pat|patient|chb|vp|p|s(?=\d\d))[-_ ]?\d+", re.I
)
_SESSION = re.compile(r"(ses|session|run|day|visit)[-_ ]?\d+|ses-.*|pre|post", re.I)


class Survey(NamedTuple):
    """Paths count from the folder."""

    recordings: list[Path]
    skipped: list[Path]
    """Later parts of split FIF files, and FIF files that hold no EEG."""
    tables: list[Path]
    """These may be recordings, but do not say their unit."""
    others: list[Path]
    """All else that is no part of a recording."""


def survey_folder(folder: Path) -> Survey:
    found = []
    for parent, folders, files in os.walk(folder):
        bundles = [name for name in folders if name.lower().endswith(".mff")]
        found += [Path(parent, name) for name in bundles + files if not name.startswith(".")]
        folders[:] = [
            name for name in folders if name[0] != "." and name not in (*_NOT_DATA, *bundles)
        ]
    eeg = set(filter(_is_recording, found))
    parts = {part for path in eeg for part in companions(path)}
    skipped = parts & eeg | {path for path in eeg if _OTHER_FIF.search(path.name.lower())}
    rest = set(found) - eeg - parts - {folder / name for name in _OURS}
    tables = {path for path in rest if is_csv(path) and not _OTHER_TABLE.search(path.name.lower())}
    kinds = (eeg - skipped, skipped, tables, rest - tables)
    return Survey(*(sorted(path.relative_to(folder) for path in own) for own in kinds))


def _is_recording(path: Path) -> bool:
    suffix = path.suffix.lower()
    if path.name.lower().endswith(_RECORDINGS):
        return True
    if suffix in _HEADERS and path.with_suffix(_HEADERS[suffix]).exists():
        return True
    if not path.is_file() or not (suffix in (*_STARTS, ".mat") or is_csv(path)):
        return False
    if suffix == ".mat":
        from dynconn.io.eeg.formats.fieldtrip import is_fieldtrip  # Loads MNE.

        return is_fieldtrip(path)
    with suppress(OSError), path.open("rb") as file:
        start = file.read(8192)
        return start.startswith(_STARTS[suffix]) if suffix in _STARTS else is_export(start)
    return False


def guess_subjects(files: list[Path]) -> list[str]:
    """Files share a subject only where a name says so: a folder may as well be a group."""
    people = [_person(file) for file in files]
    namesakes = defaultdict(list)
    for person in dict.fromkeys(filter(None, people)):
        namesakes[person.name].append(person)
    named = {  # patients/sub-01 is not controls/sub-01.
        person: "_".join([*folders, label])
        for label, own in namesakes.items()
        for person, folders in zip(own, differing_folders(own), strict=True)
    }
    rest = [file for file, person in zip(files, people, strict=True) if not person]
    alone = dict(zip(rest, _own_names(rest), strict=True))
    uses = Counter([*alone.values(), *set(named.values())])
    return [
        named[person] if person else alone[file] if uses[alone[file]] == 1 else file.as_posix()
        for file, person in zip(files, people, strict=True)
    ]


def _person(file: Path) -> Path | None:
    """The subject's label, below the folders that could be its group."""
    parts = [part for part in file.parts if not _SESSION.fullmatch(part)]
    for depth, part in enumerate(parts):
        if label := _BIDS_SUBJECT.search(part):
            return Path(*parts[:depth], label[1])
    if _PERSON.fullmatch(_stem(file)):
        return Path(*parts[:-1], _stem(file))
    depths = [depth for depth, part in enumerate(parts[:-1]) if _PERSON.fullmatch(part)]
    return Path(*parts[: depths[-1] + 1]) if depths else None


def _own_names(files: list[Path]) -> list[str]:
    stems = [_stem(file) for file in files]
    if len(set(stems)) == len(stems):
        return stems
    differ = len(set(stems)) > 1
    return [
        "_".join([*folders, stem] if differ or not folders else folders)
        for folders, stem in zip(differing_folders(files), stems, strict=True)
    ]


def _stem(file: Path) -> str:
    return re.sub(r"[-_](raw|epo|ave|eeg)$", "", file.name.split(".")[0])
