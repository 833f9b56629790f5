"""Events from a BIDS events file or from the recording itself."""

import re
from pathlib import Path
from typing import NamedTuple

import mne

from dynconn.errors import InputError, suggestion
from dynconn.io.eeg.triggers import Triggers, read_triggers
from dynconn.io.stored.names import from_fif_label, to_fif_label
from dynconn.io.tables.sheets import MISSING, Row, column_key, read_sheet
from dynconn.settings.recording import Recording

_NAME_COLUMNS = ("trial_type", "eventtype", "event_type", "value")
# In BrainVision files, free text is read with `Comment/` in front.
_BREAK = re.compile(r"(comment/)?((edge|(edge |bad[ _])?boundary)$|bad_acq_skip|new segment)", re.I)
_BAD = re.compile(r"(comment/)?bad($|[\W_])", re.I)


class Event(NamedTuple):
    """Times are seconds from the recording's first sample."""

    onset: float
    duration: float
    name: str

    @property
    def is_break(self) -> bool:
        """Whether the signal is not continuous here."""
        return bool(_BREAK.match(self.name))

    @property
    def is_bad(self) -> bool:
        """Whether this marks a stretch to leave out, rather than something that happened."""
        return self.is_break or bool(_BAD.match(self.name))


def read_events_file(path: Path, column: str | None = None) -> list[Event]:
    return sorted(readings[0] for readings in read_event_rows(path, column))


def read_event_rows(path: Path, column: str | None = None) -> list[list[Event]]:
    """Each named row's event under every name that it has, the preferred one first."""
    rows = read_sheet(path, ["onset"])
    if not rows:
        return []
    filled = {key for row in rows for key, text in row.cells.items() if text not in MISSING}
    if column and column_key(column) not in filled:
        raise InputError(f"{path} has no column '{column}'. {suggestion(column, sorted(filled))}")
    choices = [column_key(column)] if column else [key for key in _NAME_COLUMNS if key in filled]
    if not choices:
        raise InputError(
            f"{path} does not name its events. Add a `trial_type` column, "
            "or name another with `data.event_column`."
        )
    _refuse_mixed_marks(rows)
    # Beside a column of names, `value` holds trigger codes, also for rows that are no trial.
    choices = [key for key in choices if key != "value"] or choices
    readings = ([_event(row, key) for key in choices] for row in rows)
    return [named for own in readings if (named := [event for event in own if event])]


def annotated_events(raw: mne.io.BaseRaw) -> list[Event]:
    """The annotations of `raw`, timed from its first sample even where it was cropped."""
    marks = raw.annotations
    return [
        _marked(float(onset - raw.first_time), float(duration), from_fif_label(str(name)))
        for onset, duration, name in zip(
            marks.onset, marks.duration, marks.description, strict=True
        )
    ]


def recording_events(recording: Recording, raw: mne.io.BaseRaw) -> list[Event]:
    """The events file if there is one, else annotations, else the stimulus channel.

    A few stray notes do not hide the stimulus channel. The recording's own marks of bad
    stretches and breaks are always included.
    """
    own = annotated_events(raw)
    bad = [event for event in own if event.is_bad]
    if recording.events:
        return sorted({*bad, *read_events_file(recording.events, recording.event_column)})
    if recording.event_column in raw.ch_names:
        return sorted(bad + _as_events(read_triggers(raw, recording.event_column)))
    triggers, marks = read_triggers(raw), [event for event in own if not event.is_bad]
    return sorted(own + _as_events(triggers) if triggers and triggers.outweigh(marks) else own)


def unused_triggers(recording: Recording, raw: mne.io.BaseRaw) -> dict[str, str]:
    """The stimulus channel, with what to do, if annotations hide triggers that they lack."""
    marks = [event for event in annotated_events(raw) if not event.is_bad]
    if recording.events or recording.event_column in raw.ch_names or not marks:
        return {}
    triggers = read_triggers(raw)
    if not triggers or triggers.outweigh(marks):
        return {}
    unused = len(triggers.codes) - triggers.count_marked(marks)
    reason = (
        f"the annotations are the events, and lack {unused} of its triggers; to use the triggers, "
        f"set `data.event_column: {triggers.channel}`"
    )
    return {triggers.channel: reason} if unused else {}


def to_annotations(events: list[Event]) -> mne.Annotations:
    onsets, durations = [event.onset for event in events], [event.duration for event in events]
    return mne.Annotations(onsets, durations, [to_fif_label(event.name) for event in events])


def _event(row: Row, column: str) -> Event | None:
    onset, name = row.number("onset"), row.cells.get(column, "")
    if name not in MISSING and "onset" not in row.cells:
        raise InputError(f"{row.place}: '{name}' has no onset. Write one, or n/a to leave it out.")
    if onset is None or name in MISSING:
        return None
    if (duration := row.number("duration") or 0.0) < 0:
        raise InputError(f"{row.place}: duration is {duration:g}. Write 0 or more seconds, or n/a.")
    return _marked(onset, duration, name)


def _marked(onset: float, duration: float, name: str) -> Event:
    """EEGLAB's `boundary` lasts as long as the data that were cut out there, which are gone."""
    return Event(onset, duration if duration > 0 and name.lower() != "boundary" else 0.0, name)


def _refuse_mixed_marks(rows: list[Row]) -> None:
    """Beside decimal points, `1,250` may as well mean 1250."""
    onsets = [(row, row.cells.get("onset", "")) for row in rows]
    if any("." in text for _, text in onsets):
        for row, text in onsets:
            if "," in text:
                raise InputError(
                    f"{row.place}: onset is '{text}', but the column also has decimal points. "
                    "Use one decimal mark, and none for thousands."
                )


def _as_events(triggers: Triggers | None) -> list[Event]:
    found = zip(triggers.onsets, triggers.codes, strict=True) if triggers else ()
    return [Event(float(onset), 0.0, code) for onset, code in found]
