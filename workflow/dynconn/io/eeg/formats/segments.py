"""Makes MNE's epochs of the trials or averages that a file holds."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import mne
import numpy as np
import pandas as pd

from dynconn.errors import InputError, listing
from dynconn.io.eeg.notes import notes_of


class Segment(NamedTuple):
    name: str
    data: np.ndarray
    """Channel × time, in volts."""
    start: float
    """Seconds from its event to its first sample."""
    averaged: int = 0
    """How many trials it is the average of."""


def from_averages(evokeds: list[mne.Evoked], path: Path) -> mne.EpochsArray:
    averages = [evoked for evoked in evokeds if evoked.kind == "average"]
    info = averages[0].info
    info["bads"] = sorted({name for evoked in averages for name in evoked.info["bads"]})
    segments = [Segment(own.comment or "average", own.data, own.tmin, own.nave) for own in averages]
    return from_segments(segments, info, path)


def from_segments(segments: Sequence[Segment], info: mne.Info, path: Path) -> mne.EpochsArray:
    """The segments over the time that all of them cover."""
    names, averaged = [own.name for own in segments], any(own.averaged for own in segments)
    if averaged and (repeated := [name for name in names if names.count(name) > 1]):
        raise InputError(
            f"{path} holds several averages named '{repeated[0]}', which cannot be told apart. "
            "Give each its condition as its `comment`, and each subject a file."
        )
    sfreq = info["sfreq"]
    starts = np.array([round(own.start * sfreq) for own in segments])
    stops = starts + [own.data.shape[1] for own in segments]
    first, stop = starts.max(), stops.min()
    if stop - first < 2:
        spans = dict.fromkeys(
            f"'{name}' runs from {start / sfreq:g} to {(end - 1) / sfreq:g} s"
            for name, start, end in zip(names, starts, stops, strict=True)
        )
        raise InputError(
            f"{path}: its {len(segments)} {'averages' if averaged else 'trials'} share no time "
            f"span ({listing(spans, 4)}). Cut them alike."
        )
    codes = {name: code for code, name in enumerate(dict.fromkeys(names), start=1)}
    pieces = zip(segments, starts, strict=True)
    epochs = mne.EpochsArray(
        np.stack([own.data[:, first - start : stop - start] for own, start in pieces]),
        info,
        events=np.array([[index, 0, codes[name]] for index, name in enumerate(names)]),
        tmin=first / sfreq,
        event_id=codes,
        metadata=pd.DataFrame({"averaged": [own.averaged for own in segments]}),
    )
    if np.ptp(starts) or np.ptp(stops):
        reason = f"its segments differ in span, and were cut to {epochs.tmin:g}–{epochs.tmax:g} s"
        notes_of(epochs).of_recording("corrected", reason)
    return epochs


def without_rejected(epochs: mne.BaseEpochs, marked: np.ndarray, path: Path) -> mne.BaseEpochs:
    """Drops the trials that the user marked as artefacts but did not remove."""
    if marked.all():
        raise InputError(f"{path} marks all its trials as rejected. Leave the recording out.")
    notes = notes_of(epochs)
    notes.rejected = np.flatnonzero(marked).tolist()
    for index in notes.rejected:
        notes.add("trial", f"trial {index + 1}", "dropped", "rejected in the file")
    return epochs.drop(notes.rejected)
