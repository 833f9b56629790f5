"""Reads the EEG stream of an XDF file, with the file's marker streams as its events."""

import logging
from pathlib import Path
from typing import Any

import mne
import numpy as np
from scipy.ndimage import median_filter

from dynconn.errors import InputError, listing
from dynconn.io.eeg.clock import read_clock
from dynconn.io.eeg.events import Event
from dynconn.io.eeg.gaps import Timeline, with_gaps
from dynconn.io.eeg.notes import notes_of
from dynconn.io.eeg.stream_channels import distinct_labels, kind_of, stream_volts
from dynconn.settings.recording import SLOWEST_RATE, Recording

Stream = dict[str, Any]
_MOST_RATE_ERROR = 0.01
_SMOOTHING_SECONDS = 5


def read_xdf(recording: Recording) -> mne.io.BaseRaw:
    """`reader: {stream: NAME}` chooses among several streams of EEG."""
    import pyxdf

    path = recording.path
    assert path
    logging.getLogger("pyxdf").setLevel(logging.CRITICAL)
    listed = pyxdf.resolve_streams(str(path))
    chosen = _eeg_stream(listed, recording.reader.get("stream"), path)
    markers = [own["stream_id"] for own in listed if _is_markers(own)]
    # pyxdf's own smoothing spreads a loss of under a second over the whole recording.
    loaded, _ = pyxdf.load_xdf(str(path), [chosen, *markers], dejitter_timestamps=False)
    streams = {own["info"]["stream_id"]: own for own in loaded}
    eeg = streams[chosen]
    stamps, stated = eeg["time_stamps"], float(_text(eeg["info"], "nominal_srate"))
    if len(stamps) < 2:
        raise InputError(f"{path}: its stream of EEG holds no samples. Leave the recording out.")
    clock = read_clock(stamps, stated)
    is_off = clock and abs(clock.period * stated - 1) > _MOST_RATE_ERROR
    sfreq = round(1 / clock.period, 2) if clock and is_off else stated
    raw = _signals(eeg, sfreq)
    if is_off:
        reason = f"its stream states {stated:g} Hz, but its time stamps give {sfreq:g} Hz"
        notes_of(raw).of_recording("corrected", reason)
    if "footer" not in eeg:
        notes_of(raw).of_recording("suspect", "the file was not closed, and may be cut short")
    timeline = Timeline(clock.gaps if clock else [], raw.n_times, sfreq)
    placed = _events([streams[each] for each in markers], stamps, timeline)
    raw = with_gaps(raw, timeline, list(filter(None, placed)), recording)
    notes_of(raw).omitted = placed.count(None)
    return raw


def _eeg_stream(listed: list[Stream], name: str | None, path: Path) -> int:
    sampled = [
        own
        for own in listed
        if own["nominal_srate"] >= SLOWEST_RATE and own["channel_format"] != "string"
    ]
    if name is None:
        found = [own for own in sampled if str(own["type"]).casefold() in ("eeg", "exg")]
    else:
        found = [own for own in sampled if str(name) in (own["name"], str(own["stream_id"]))]
    if len(found) != 1:
        streams = (f"{own['stream_id']}: {own['name']} ({own['type']})" for own in listed)
        raise InputError(
            f"{path} has {len(found) or 'no'} streams of EEG{f' named {name}' * bool(name)} among "
            f"{listing(streams) or 'none'}. Choose one by name or number with "
            "`reader: {stream: NAME}` under `data`."
        )
    return found[0]["stream_id"]


def _is_markers(stream: Stream) -> bool:
    kind = str(stream["type"]).casefold()
    is_text = stream["channel_format"] == "string"
    is_named = any(word in kind for word in ("marker", "event", "trig", "stim"))
    return (is_named and is_text) or (stream["nominal_srate"] == 0 and (is_named or is_text))


def _text(node: Any, key: str) -> Any:
    """pyxdf makes a list of every XML element."""
    return ((node or {}).get(key) or [None])[0] or ""


def _signals(stream: Stream, sfreq: float) -> mne.io.RawArray:
    values = np.asarray(stream["time_series"], float).T
    described = (_text(_text(stream["info"], "desc"), "channels") or {}).get("channel", [])
    channels = [*described, *[None] * len(values)][: len(values)]
    names = distinct_labels([_text(own, "label") or _text(own, "name") for own in channels])
    kinds = [kind_of(_text(own, "type")) for own in channels]
    volts = [
        (stream_volts(_text(own, "unit")) or 1e-6) if kind in ("eeg", "eog") else 1.0
        for own, kind in zip(channels, kinds, strict=True)
    ]
    gains = [float(_text(own, "scaling_factor") or 1) for own in channels]
    values *= np.multiply(volts, gains)[:, None]
    raw = mne.io.RawArray(values, mne.create_info(names, sfreq, kinds))
    notes = notes_of(raw)
    notes.volts_per_number = dict(zip(names, volts, strict=True))
    units = {_text(own, "unit") for own, kind in zip(channels, kinds, strict=True) if kind == "eeg"}
    if unknown := sorted(unit for unit in units if unit and not stream_volts(unit)):
        reason = f"its unit '{unknown[0]}' is unknown, and is read as µV unless `unit` is set"
        notes.of_recording("suspect", reason)
    return raw


def _events(markers: list[Stream], stamps: np.ndarray, timeline: Timeline) -> list[Event | None]:
    """Each marker at the EEG's sample of that moment; None if none was recorded near it."""
    sfreq, rows = timeline.sfreq, np.arange(len(stamps))
    places = rows + timeline.shifts[np.searchsorted(timeline.samples, rows, "right")]
    width = 2 * round(_SMOOTHING_SECONDS * sfreq / 2) + 1
    stretches = np.split(stamps - places / sfreq, timeline.samples)
    lags = np.concatenate([median_filter(own, width, mode="reflect") for own in stretches])
    times = np.maximum.accumulate(places / sfreq + lags)
    events: list[Event | None] = []
    for stream in markers:
        for stamp, values in zip(stream["time_stamps"], stream["time_series"], strict=True):
            name = values[0] if isinstance(values[0], str) else f"{values[0]:.10g}"
            place = float(np.interp(stamp, times, places))
            is_near = abs(np.interp(place, places, times) - stamp) < 0.75 / sfreq
            after = min(int(np.searchsorted(times, stamp)), len(times) - 1)
            in_pause = after in timeline.samples[timeline.closed] and times[after] > stamp
            if name.strip():
                inside = is_near and not in_pause
                events.append(Event(place / sfreq, 0.0, name.strip()) if inside else None)
    return events
