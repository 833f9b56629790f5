"""Finds the recordings in a folder, and guesses whose they are from their names."""

import os
import re
from collections import Counter, defaultdict
from pathlib import Path
from typing import NamedTuple

from dynconn.io.layouts.beside import files_beside
from dynconn.io.layouts.recording_names import differing_folders
from dynconn.settings.recording import Recording

_RECORDINGS = (".edf", ".bdf", ".gdf", ".vhdr", ".set", ".fif", ".fif.gz", ".cnt", ".mff")
_TABLES = (".csv", ".tsv", ".xlsx")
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


def survey_folder(folder: Path) -> Survey:
    found = []
    for parent, folders, files in os.walk(folder):
        names = [name for name in folders + files if not name.startswith(".")]
        found += [Path(parent, name) for name in names]
        folders[:] = [name for name in folders if name in names and name not in _NOT_DATA]
    eeg = [path for path in found if path.name.lower().endswith(_RECORDINGS)]
    skipped = {part for path in eeg for part in files_beside(Recording(subject="", path=path))}
    skipped |= {path for path in eeg if _OTHER_FIF.search(path.name.lower())}
    tables = {
        path
        for path in found
        if path.suffix.lower() in _TABLES and not _OTHER_TABLE.search(path.name.lower())
    }
    kinds = (set(eeg) - skipped, set(eeg) & skipped, tables)
    return Survey(*(sorted(path.relative_to(folder) for path in own) for own in kinds))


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
