"""Names one subject's recordings, for results and reports."""

from collections import defaultdict
from pathlib import Path

from dynconn.settings.recording import Recording


def recording_names(recordings: list[Recording]) -> list[str]:
    """The file's name. Equal ones are told apart by session and run, else by folder or row."""
    names = [entry.name or _file(entry).name.split(".")[0] for entry in recordings]
    if not _are_distinct(names):
        names = [_file(entry).stem for entry in recordings]
    rows_of = defaultdict(list)
    for row, name in enumerate(names):
        rows_of[name.lower()].append(row)
    for rows in (rows for rows in rows_of.values() if len(rows) > 1):
        for way in (_labels, _folders):
            prefixes = way([recordings[row] for row in rows])
            longer = ["_".join([*own, names[row]]) for own, row in zip(prefixes, rows, strict=True)]
            if _are_distinct(longer):
                for row, name in zip(rows, longer, strict=True):
                    names[row] = name
                break
    if _are_distinct(names):
        return names
    return [f"{name}_{number}" for number, name in enumerate(names, start=1)]


def differing_folders(files: list[Path]) -> list[list[str]]:
    """The folders above each file, without those that all the files have."""
    common = set.intersection(*(set(file.parent.parts) for file in files))
    return [[part for part in file.parent.parts if part not in common] for file in files]


def _labels(recordings: list[Recording]) -> list[list[str]]:
    pairs = ((("ses", entry.session), ("run", entry.run)) for entry in recordings)
    return [[f"{key}-{label}" for key, label in own if label] for own in pairs]


def _folders(recordings: list[Recording]) -> list[list[str]]:
    return differing_folders([_file(entry) for entry in recordings])


def _file(recording: Recording) -> Path:
    return recording.path or recording.files[0]


def _are_distinct(names: list[str]) -> bool:
    return len({name.lower() for name in names}) == len(names)
