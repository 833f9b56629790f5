"""Events from a BIDS events file or from the recording itself."""

import re
from pathlib import Path
from typing import NamedTuple

import mne

from dynconn.errors import InputError, suggestion
from dynconn.io.names import from_fif_label, to_fif_label
from dynconn.io.sheets import MISSING, Row, column_key, read_sheet
from dynconn.settings.recording import Recording

_NAME_COLUMNS = ("trial_type", "eventtype", "event_type", "value")
_BREAK = re.compile(r"(edge|(edge |bad[ _])?boundary)$|bad_acq_skip|new segment", re.IGNORECASE)
_BAD = re.compile(r"bad($|[\W_])", re.IGNORECASE)
# BioSemi keeps the amplifier's status above the 16 trigger bits.
_TRIGGER_BITS = 2**16 - 1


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
    return sorted(filter(None, (_event(row, choices[0]) for row in rows)))


def annotated_events(raw: mne.io.BaseRaw) -> list[Event]:
    """The annotations of `raw`, timed from its first sample even where it was cropped."""
    marks = raw.annotations
    return [
        Event(float(onset - raw.first_time), float(duration), from_fif_label(str(name)))
        for onset, duration, name in zip(
            marks.onset, marks.duration, marks.description, strict=True
        )
    ]


def recording_events(recording: Recording, raw: mne.io.BaseRaw) -> list[Event]:
    """The events file if there is one, else annotations, else the stimulus channel.

    The recording's own marks of bad stretches and breaks are always included.
    """
    own = annotated_events(raw)
    bad = [event for event in own if event.is_bad]
    if recording.events:
        return sorted({*bad, *read_events_file(recording.events, recording.event_column)})
    if recording.event_column in raw.ch_names:
        return sorted(bad + _trigger_events(raw, recording.event_column))
    return sorted(own if len(own) > len(bad) else bad + _trigger_events(raw))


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
    return Event(onset, duration, name)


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


def _trigger_events(raw: mne.io.BaseRaw, channel: str | None = None) -> list[Event]:
    kinds = zip(raw.ch_names, raw.get_channel_types(), strict=True)
    triggers = [channel] if channel else [name for name, kind in kinds if kind == "stim"]
    if not triggers:
        return []
    combined = [name for name in triggers if name in ("STI 014", "STI101", "Status")]
    found = mne.find_events(
        raw, (combined or triggers)[0], consecutive=True, shortest_event=1, mask=_TRIGGER_BITS
    )
    rate = raw.info["sfreq"]
    return [
        Event(float(sample - raw.first_samp) / rate, 0.0, str(code)) for sample, _, code in found
    ]
