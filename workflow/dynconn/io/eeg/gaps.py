"""Puts missing samples where a recording's clock shows a gap, so that times follow the clock."""

from typing import Any, NamedTuple

import mne
import numpy as np

from dynconn.errors import InputError
from dynconn.io.eeg.events import Event, to_annotations
from dynconn.io.eeg.events_file import read_events_file
from dynconn.io.eeg.notes import Notes, notes_of
from dynconn.settings.recording import Recording

SHORTEST_BREAK = 0.5


class Gap(NamedTuple):
    sample: int
    """The first stored sample after it."""
    lost: int | None
    """How many samples it lasts; None where the clock runs backwards."""


class Timeline:
    """Where stored samples and clock times lie once the gaps are filled.

    Filling adds at most half to a recording, which bounds memory and keeps medians over time
    valid. The longest pauses beyond that are closed instead.
    """

    def __init__(self, gaps: list[Gap], n_times: int, sfreq: float) -> None:
        self.sfreq = sfreq
        self.samples = np.array([gap.sample for gap in gaps], int)
        self.lost = np.array([np.inf if gap.lost is None else gap.lost for gap in gaps], float)
        order = np.argsort(self.lost, kind="stable")
        self.closed = np.zeros(len(gaps), bool)
        self.closed[order] = np.cumsum(self.lost[order]) > n_times / 2
        self.shifts = np.cumsum([0, *np.where(self.closed, 0, self.lost)]).astype(int)
        self.onsets = (self.samples + self.shifts[:-1]) / sfreq
        self.n_times = n_times + int(self.shifts[-1])

    @property
    def seconds_filled(self) -> float:
        return float(self.shifts[-1] / self.sfreq)

    def from_samples(self, event: Event) -> Event:
        """An event that is timed by counting stored samples."""
        first, stop = (round(at * self.sfreq) for at in (event.onset, event.onset + event.duration))
        shifts = self.shifts[np.searchsorted(self.samples, [first, max(first, stop - 1)], "right")]
        before, within = float(shifts[0] / self.sfreq), float(np.ptp(shifts) / self.sfreq)
        return Event(event.onset + before, event.duration + within, event.name)

    def from_clock(self, event: Event) -> Event | None:
        """An event that is timed by the clock; None if there is no place for it."""
        start, stop = event.onset, event.onset + event.duration
        pauses = zip(self.onsets[self.closed], self.lost[self.closed] / self.sfreq, strict=True)
        for onset, length in pauses:
            if onset <= start and stop < onset + length:
                return None
            start, stop = (at - float(np.clip(at - onset, 0, length)) for at in (start, stop))
        end = self.n_times / self.sfreq
        if stop < 0 or start >= end:
            return None
        return Event(max(start, 0), min(stop, end) - max(start, 0), event.name)

    def cause(self, index: int) -> str:
        seconds = self.lost[index] / self.sfreq
        return f"pauses for {seconds:g} s" if np.isfinite(seconds) else "runs backwards"


def with_gaps(
    raw: mne.io.BaseRaw, timeline: Timeline, events: list[Event], recording: Recording
) -> mne.io.BaseRaw:
    """The recording on its timeline, with `events` and the breaks as its annotations."""
    _refuse_ambiguous_events(recording, timeline)
    is_break = timeline.closed | (timeline.lost >= SHORTEST_BREAK * timeline.sfreq)
    breaks = [Event(float(onset), 0.0, "BAD boundary") for onset in timeline.onsets[is_break]]
    placed = _Filled(raw, timeline) if timeline.seconds_filled else raw
    _note_gaps(notes_of(placed), timeline)
    return placed.set_annotations(to_annotations(events + breaks))


def seconds_filled(raw: mne.io.BaseRaw) -> float:
    """How much of the recording's duration was never recorded."""
    timeline = notes_of(raw).timeline
    return timeline.seconds_filled if timeline else 0.0


def _note_gaps(notes: Notes, timeline: Timeline) -> None:
    notes.timeline = timeline
    if seconds := timeline.seconds_filled:
        extent = f"{seconds:.3g} s in {np.count_nonzero(~timeline.closed)} of them"
        reason = f"gaps in its clock were filled with missing samples ({extent})"
        notes.of_recording("corrected", reason)
    for index in np.flatnonzero(timeline.closed).tolist():
        reason = f"later times no longer follow the clock (it {timeline.cause(index)})"
        notes.add("segment", f"gap at {timeline.onsets[index]:.2f} s", "closed", reason)


def _refuse_ambiguous_events(recording: Recording, timeline: Timeline) -> None:
    if not (recording.events and timeline.closed.any()):
        return
    first = int(np.argmax(timeline.closed))
    events = read_events_file(recording.events, recording.event_column)
    if any(event.onset + event.duration > timeline.onsets[first] for event in events):
        raise InputError(
            f"{recording.path}: its clock {timeline.cause(first)} at {timeline.onsets[first]:g} s, "
            f"so the later events of {recording.events.name} have no sure place. Split the "
            "recording and its events there, and give each part a row."
        )


class _Filled(mne.io.BaseRaw):
    """Reads from another recording on demand, so that a long one is never loaded."""

    def __init__(self, source: mne.io.BaseRaw, timeline: Timeline) -> None:
        extras = {"source": source, "timeline": timeline}
        super().__init__(source.info.copy(), last_samps=[timeline.n_times - 1], raw_extras=[extras])

    def _read_segment_file(
        self, data: np.ndarray, idx: Any, fi: int, start: int, stop: int, *_: Any
    ) -> None:
        source, timeline = self._raw_extras[fi]["source"], self._raw_extras[fi]["timeline"]
        picks, wanted = np.arange(len(source.ch_names))[idx], np.arange(start, stop)
        passed = np.searchsorted(timeline.samples + timeline.shifts[1:], wanted, "right")
        stored = wanted - timeline.shifts[passed]
        nearest = np.minimum(stored, np.append(timeline.samples, source.n_times)[passed] - 1)
        data[:] = source.get_data(picks, nearest[0], nearest[-1] + 1)[:, nearest - nearest[0]]
        # A stimulus channel holds its value, since any change there is an event.
        is_signal = np.array(source.get_channel_types(picks)) != "stim"
        data[np.ix_(is_signal, stored > nearest)] = np.nan
