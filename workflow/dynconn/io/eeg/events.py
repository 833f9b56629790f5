"""A recording's events: from its events file, its annotations or its stimulus channels."""

import re

import mne

from dynconn.errors import InputError
from dynconn.io.eeg.events_file import read_events_file
from dynconn.io.eeg.marks import Event, as_event
from dynconn.io.eeg.notes import notes_of
from dynconn.io.eeg.triggers import Triggers, read_triggers
from dynconn.io.stored.names import from_fif_label, to_fif_label
from dynconn.settings.recording import Recording

# Onsets in milliseconds or samples lie this many recordings out; those of a longer session do not.
_FAR_BEYOND = 20


def annotated_events(raw: mne.io.BaseRaw) -> list[Event]:
    """The annotations of `raw`, timed from its first sample even where it was cropped."""
    marks = raw.annotations
    return [
        as_event(float(onset - raw.first_time), float(duration), from_fif_label(str(name)))
        for onset, duration, name in zip(
            marks.onset, marks.duration, marks.description, strict=True
        )
    ]


def recording_events(recording: Recording, raw: mne.io.BaseRaw) -> list[Event]:
    """The events file if there is one, else annotations, else the stimulus channels.

    A few stray notes do not hide the triggers. The recording's own marks of bad stretches and
    breaks are always included.
    """
    own = _as_meant(annotated_events(raw), recording)
    chosen = recording.event_column if recording.event_column in raw.ch_names else None
    triggers = read_triggers(raw, None if recording.events else chosen, recording.trial_events)
    bad = [event for event in own if event.is_bad]
    marks = [event for event in own if not event.is_bad]
    bad += [Event(onset, 0.0, "BAD boundary") for onset in (triggers.pauses if triggers else ())]
    if recording.events:
        return sorted({*bad, *_listed_events(recording, raw)})
    if triggers and chosen:
        return sorted(bad + _as_events(triggers))
    if triggers and triggers.outweigh(marks):
        return sorted(bad + marks + _as_events(triggers))
    if triggers and (unused := len(triggers.codes) - triggers.count_marked(marks)):
        reason = (
            f"the annotations are the events, and lack {unused} of its triggers; to use the "
            f"triggers, set `data.event_column: {triggers.channel}`"
        )
        notes_of(raw).add("channel", triggers.channel, "not used for events", reason)
    return sorted(bad + marks)


def to_annotations(events: list[Event]) -> mne.Annotations:
    onsets, durations = [event.onset for event in events], [event.duration for event in events]
    return mne.Annotations(onsets, durations, [to_fif_label(event.name) for event in events])


def _listed_events(recording: Recording, raw: mne.io.BaseRaw) -> list[Event]:
    assert recording.events
    events = read_events_file(recording.events, recording.event_column, raw)
    beyond = [event.onset for event in events if event.onset >= raw.duration]
    if 2 * len(beyond) > len(events):
        share = "all" if len(beyond) == len(events) else f"{len(beyond)} of {len(events)}"
        finding = (
            f"{share} onsets lie beyond the recording's {raw.duration:g} s, up to {max(beyond):g}"
        )
        if max(beyond) > _FAR_BEYOND * raw.duration:
            raise InputError(
                f"{recording.events}: {finding}. They must be seconds from the first sample, not "
                "milliseconds, samples or a clock's time."
            )
        reason = f"in {recording.events.name}, {finding}; they must be seconds from its start"
        notes_of(raw).of_recording("suspect", reason)
    return _as_meant(events, recording)


def _as_meant(events: list[Event], recording: Recording) -> list[Event]:
    """`bad_outcome` is an event, and no bad time, if a condition names it or it has a good twin."""
    named = {"".join(name.split()) for name in recording.trial_events}
    twins = {event.name.lower().replace("good", "bad", 1) for event in events if not event.is_bad}

    def is_trial(name: str) -> bool:
        is_twin = name.lower() in twins and not re.search("^BAD|segment|interval|epoch", name)
        return is_twin or "".join(name.split()) in named

    return [
        event._replace(name=f"Event/{event.name}")
        if event.is_bad and not event.is_break and is_trial(event.name)
        else event
        for event in events
    ]


def _as_events(triggers: Triggers) -> list[Event]:
    found = zip(triggers.onsets, triggers.codes, strict=True)
    return [Event(float(onset), 0.0, code) for onset, code in found]
