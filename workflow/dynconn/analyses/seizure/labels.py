"""A recording's seizures, from SzCORE events, other events files, annotations or a database."""

import re

import mne

from dynconn.errors import listing
from dynconn.io.eeg.events import Event, annotated_events
from dynconn.io.eeg.events_file import read_event_rows
from dynconn.io.stored.quality import QualityLog
from dynconn.methods.seizure.alarms import Span, merged
from dynconn.settings.analyses.seizure import LabelSettings
from dynconn.settings.recording import Recording

_SEIZURE = re.compile(r"\b(sz|seiz|seizures?|ictal|(fn|gn|sp|cp|ab|tn|cn|tc|at|my)sz)\b")
_DENIED = re.compile(r"\b(no|non|not|inter|pre|post) (sz|seiz|ictal)|\b(sz|seizure) free\b")
_END = re.compile(r"\b(end(s|ed)?|off(set)?|stop(s|ped)?)\b")
_ASSUMED_DURATION = 10.0


def read_labels(
    recording: Recording, raw: mne.io.BaseRaw, settings: LabelSettings, log: QualityLog
) -> tuple[list[Span] | None, list[str]]:
    """The seizures in order, or None if it is unknown whether it has any; and all events' names."""
    own, rows = annotated_events(raw), _listed_events(recording)
    every_name = sorted({event.name for row in [own, *(rows or [])] for event in row})
    readings = [[event] for event in own] if rows is None else rows
    marks = _seizure_marks(readings, settings.labels)
    if not marks:
        names = {event.name for row in readings for event in row if not event.is_bad}
        if marked := _seizure_marks([[event] for event in own], settings.labels):
            source = recording.events.name if recording.events else "the database"
            found = f"'{marked[0].name}' at {marked[0].onset:g} s"
            reason = f"its annotations mark a seizure, but its events do not ({found}; {source})"
            log.add("recording", recording.name, "taken as unlabelled", reason)
            return None, every_name
        if recording.events and names - {"bckg"}:
            others = listing(sorted(names - {"bckg"}), most=5)
            log.add(
                "recording", recording.name, "taken as seizure-free", f"its events are {others}"
            )
        is_known = rows is not None or "bckg" in names or settings.unlabelled == "seizure_free"
        return [] if is_known else None, every_name
    duration, inside = raw.n_times / raw.info["sfreq"], []
    for start, stop in _spans(marks, log):
        if stop <= 0 or start >= duration:
            log.add("event", f"seizure at {start:g} s", "ignored", "outside the recording")
        else:
            inside.append((max(start, 0.0), min(stop, duration)))
    return merged(inside, 0), every_name


def _listed_events(recording: Recording) -> list[list[Event]] | None:
    """The events that are kept outside the recording, each under all its names."""
    if recording.known_events is not None:
        return [[Event(*event)] for event in recording.known_events]
    return read_event_rows(recording.events, recording.event_column) if recording.events else None


def _seizure_marks(readings: list[list[Event]], labels: list[str] | None) -> list[Event]:
    named = ([event for event in row if _is_seizure(event.name, labels)] for row in readings)
    return sorted(row[0] for row in named if row)


def _words(name: str) -> str:
    """`SeizureOnset`, `seizure_1` and `sz1` as lower-case words."""
    return " ".join(re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", name)).lower()


def _is_seizure(name: str, labels: list[str] | None) -> bool:
    if labels:
        return name.casefold() in {label.casefold() for label in labels}
    return bool(_SEIZURE.search(_words(name))) and not _DENIED.search(_words(name))


def _spans(marks: list[Event], log: QualityLog) -> list[Span]:
    """Events with a duration as they are; a marker of an onset runs to the marker of an end."""
    ends = [bool(_END.search(_words(mark.name))) for mark in marks]
    spans = []
    for index, mark in enumerate(marks):
        name = f"{mark.name} at {mark.onset:g} s"
        if ends[index]:
            if index == 0 or ends[index - 1]:
                log.add("event", name, "ignored", "the end of a seizure that has no onset")
        elif ends[index + 1 : index + 2] == [True] and marks[index + 1].onset > mark.onset:
            spans.append((mark.onset, marks[index + 1].onset))
        elif mark.duration >= 1:
            spans.append((mark.onset, mark.onset + mark.duration))
        else:
            log.add("event", name, f"taken to last {_ASSUMED_DURATION:g} s", "it has no end")
            spans.append((mark.onset, mark.onset + _ASSUMED_DURATION))
    return spans
