"""A recording's seizures, from SzCORE events, other events files, annotations or a database."""

import re

import mne

from dynconn.errors import listing
from dynconn.io.events import Event, annotated_events, read_events_file
from dynconn.io.quality import QualityLog
from dynconn.methods.seizure.alarms import Span, merged
from dynconn.settings.analyses.seizure import LabelSettings
from dynconn.settings.recording import Recording

_SEIZURE = re.compile(r"\b(sz|seiz|seizures?|ictal|(fn|gn|sp|cp|ab|tn|cn|tc|at|my)sz)\b")
_DENIED = re.compile(r"\b(no|non|not|inter|pre|post) (sz|seiz|ictal)|\b(sz|seizure) free\b")
_END = re.compile(r"\b(end(s|ed)?|off(set)?|stop(s|ped)?)\b")
_ASSUMED_DURATION = 10.0


def labelled_seizures(
    recording: Recording, raw: mne.io.BaseRaw, settings: LabelSettings, log: QualityLog
) -> list[Span] | None:
    """The seizures in order; an empty list if it is known to have none, None if that is unknown."""
    if recording.known_events is not None:
        events = [Event(*event) for event in recording.known_events]
    elif recording.events:
        events = read_events_file(recording.events, recording.event_column)
    else:
        events = annotated_events(raw)
    marks = sorted(event for event in events if _is_seizure(event.name, settings.labels))
    names = {event.name for event in events if not event.is_bad}
    if not marks:
        if recording.events and names - {"bckg"}:
            others = listing(sorted(names - {"bckg"}), most=5)
            log.add(
                "recording", recording.name, "taken as seizure-free", f"its events are {others}"
            )
        listed = recording.known_events is not None or recording.events or "bckg" in names
        return [] if listed or settings.unlabelled == "seizure_free" else None
    duration, inside = raw.n_times / raw.info["sfreq"], []
    for start, stop in _spans(marks, log):
        if stop <= 0 or start >= duration:
            log.add("event", f"seizure at {start:g} s", "ignored", "outside the recording")
        else:
            inside.append((max(start, 0.0), min(stop, duration)))
    return merged(inside, 0)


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
