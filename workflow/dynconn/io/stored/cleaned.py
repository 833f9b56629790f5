"""A subject's folder of cleaned recordings: a FIF file each, and an index."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import mne

from dynconn.io.results import read_json, write_json
from dynconn.io.stored.names import file_name, views_file
from dynconn.settings.recording import Recording

INDEX = "recordings.json"


@dataclass(frozen=True)
class CleanedRecording:
    subject: str
    name: str
    session: str | None
    group: str | None
    condition: str | None
    source: str
    """The user's file, for messages."""
    file: Path
    applied: dict[str, Any]
    """The filters, rate and channel count that cleaning arrived at."""

    @property
    def is_continuous(self) -> bool:
        return self.file.name.endswith("-raw.fif")

    def open(self) -> mne.io.BaseRaw | mne.BaseEpochs:
        """Continuous data stay on disk until they are asked for."""
        return mne.io.read_raw_fif(self.file) if self.is_continuous else mne.read_epochs(self.file)


def write_cleaned(
    folder: Path, recording: Recording, eeg: mne.io.BaseRaw | mne.BaseEpochs, applied: dict
) -> CleanedRecording:
    suffix = "raw" if isinstance(eeg, mne.io.BaseRaw) else "epo"
    file = folder / f"{file_name(recording.name)}-{suffix}.fif"
    folder.mkdir(parents=True, exist_ok=True)
    eeg.save(file)
    labels = (recording.name, recording.session, recording.group, recording.condition)
    return CleanedRecording(recording.subject, *labels, str(recording.path), file, applied)


def write_views(recording: CleanedRecording, views: dict[str, Any]) -> None:
    text = json.dumps(views, separators=(",", ":"), default=lambda array: array.tolist())
    views_file(recording.file).write_text(text, encoding="utf-8")


def write_index(folder: Path, recordings: list[CleanedRecording]) -> None:
    write_json(folder / INDEX, [asdict(entry) | {"file": entry.file.name} for entry in recordings])


def read_cleaned(folder: Path) -> list[CleanedRecording]:
    entries = read_json(folder / INDEX)
    return [CleanedRecording(**entry | {"file": folder / entry["file"]}) for entry in entries]
