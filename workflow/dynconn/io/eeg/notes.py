"""What opening a recording found out beyond MNE's fields. It travels in `info["temp"]`."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import mne
import numpy as np

if TYPE_CHECKING:
    from dynconn.io.eeg.gaps import Timeline
    from dynconn.io.stored.quality import Item, QualityLog

Eeg: TypeAlias = mne.io.BaseRaw | mne.BaseEpochs


class Remark(NamedTuple):
    """A row of the quality table. The name of the item `recording` may stay empty."""

    item: "Item"
    name: str
    action: str
    reason: str


@dataclass
class Notes:
    remarks: list[Remark] = field(default_factory=list)
    not_eeg: dict[str, str] = field(default_factory=dict)
    """Why a channel's unit, rate or signal cannot be an electrode's."""
    volts_per_number: dict[str, float] = field(default_factory=dict)
    """By channel, the factor that the reader applied to the file's own numbers."""
    unknown_frame: bool = False
    """Whether the file leaves open what its electrode positions are measured from."""
    timeline: "Timeline | None" = None
    omitted: int = 0
    """How many of the file's own markers lie outside the signal."""
    projectors: int = 0
    rejected: list[int] = field(default_factory=list)
    """The places of the epochs that the file marks as rejected, and that were dropped."""

    def add(self, item: "Item", name: str, action: str, reason: str) -> None:
        if (remark := Remark(item, name, action, reason)) not in self.remarks:
            self.remarks.append(remark)

    def of_recording(self, action: str, reason: str) -> None:
        self.add("recording", "", action, reason)


def read_notes(info: mne.Info) -> Notes:
    return notes if isinstance(notes := info.get("temp"), Notes) else Notes()


def notes_of(eeg: Eeg) -> Notes:
    """The recording's notes, to add to."""
    eeg.info["temp"] = read_notes(eeg.info)
    return eeg.info["temp"]


def places_in_file(epochs: mne.BaseEpochs) -> np.ndarray:
    """Where each epoch stands in the user's file, from 0."""
    rejected = notes_of(epochs).rejected
    return np.delete(np.arange(len(epochs) + len(rejected)), rejected)


def log_notes(eeg: Eeg, log: "QualityLog") -> None:
    for item, name, action, reason in notes_of(eeg).remarks:
        log.add(item, name or log.recording, action, reason)
