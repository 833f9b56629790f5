"""Reads continuous EEG from CSV or TSV: a column per channel, with time, marker or state."""

import re
from pathlib import Path

import mne
import numpy as np
import pandas as pd

from dynconn import limits
from dynconn.errors import InputError, suggestion
from dynconn.io.channels import standard_name
from dynconn.io.eeg.clock import Clock, read_clock
from dynconn.io.eeg.events import Event
from dynconn.io.eeg.gaps import Timeline, with_gaps
from dynconn.io.tables.numeric_table import as_numbers, read_numeric_table
from dynconn.methods.runs import constant_runs
from dynconn.settings.recording import SLOWEST_RATE, VOLTS_PER_UNIT, Recording

_TIME = re.compile(r"(time|times|timestamps?|t|seconds)\b", re.IGNORECASE)
_COUNTER = re.compile(r"unnamed|index|sample|counter", re.IGNORECASE)
_MARKER = re.compile(r"marker|trigger|event|stim|status", re.IGNORECASE)
_MEASUREMENT = re.compile(r"-?\d*[.,]\d+([eE][-+]?\d+)?(\.\d+)?|-\d+")
_MOST_STATES = 12
_MOST_DRIFT = 0.1


def read_csv_recording(recording: Recording) -> mne.io.BaseRaw:
    """A recording in volts, with its markers, states and gaps as annotations."""
    path = recording.path
    assert path
    table = _read_columns(path)
    if recording.unit is None:
        raise InputError(f"{path} does not say its unit. Add a `unit` column (uV, mV or V).")
    clocks = [name for name in table if _is_clock(name)]
    stamps = pd.to_numeric(table[clocks[0]], errors="coerce").to_numpy(float) if clocks else None
    clock = None if stamps is None else read_clock(stamps, recording.sfreq)
    sfreq = _sampling_rate(recording.sfreq, clock, path)
    table = table.drop(columns=[name for name in table if name in clocks or _COUNTER.match(name)])

    labels = [name for name in table if _MARKER.search(name) or _is_state(table[name], sfreq)]
    used = labels
    if recording.event_column and not recording.events:
        if recording.event_column not in table:
            hint = suggestion(recording.event_column, table)
            raise InputError(f"{path} has no column '{recording.event_column}'. {hint}")
        used = [recording.event_column]
    events = [event for name in used for event in _label_events(table[name], sfreq)]

    signals = table.drop(columns=list({*labels, *used}))
    data = as_numbers(signals, path).T * VOLTS_PER_UNIT[recording.unit]
    raw = mne.io.RawArray(data, mne.create_info(list(signals), sfreq, "eeg"))
    timeline = Timeline(clock.gaps if clock else [], raw.n_times, sfreq)
    raw = with_gaps(raw, timeline, [timeline.from_samples(event) for event in events], recording)
    if recording.events and clock and _rate_from(clock):
        drift = raw.n_times * clock.period - raw.duration
        raw.info["temp"]["drift"] = drift if abs(drift) > _MOST_DRIFT else None
    return raw


def _read_columns(path: Path) -> pd.DataFrame:
    table = read_numeric_table(path)
    if sum(bool(_MEASUREMENT.fullmatch(name)) for name in table) > table.shape[1] / 2:
        raise InputError(f"{path} starts with numbers. Add a header row of channel names.")
    if table.shape[1] > 2 * limits.CHANNELS:
        raise InputError(
            f"{path} has {table.shape[1]:,} columns. Give each channel a column and each sample a "
            "row."
        )
    # Without a clock to say otherwise, an empty row is a lost sample.
    # pandas calls the column after a trailing delimiter `Unnamed`, and it is empty.
    counters = [name for name in table if _is_clock(name) or _COUNTER.match(name)]
    return table.dropna(how="all") if table[counters].notna().any(axis=None) else table


def _is_clock(name: str) -> bool:
    return bool(_TIME.match(name.replace("_", " ")))


def _sampling_rate(stated: float | None, clock: Clock | None, path: Path) -> float:
    measured = _rate_from(clock)
    if stated and measured and abs(measured / stated - 1) > 0.05:
        raise InputError(
            f"{path}: its time column gives {measured:g} Hz, but `sfreq` is {stated:g}. "
            "Correct `sfreq`, or remove the time column."
        )
    if not (rate := stated or measured):
        raise InputError(
            f"{path} has no time column in seconds. Add an `sfreq` column to the table."
        )
    return rate


def _rate_from(clock: Clock | None) -> float | None:
    """The rate of a clock in seconds; None if it is too slow to be one."""
    if clock is None:
        return None
    rate = 1 / clock.period
    # Rounded time stamps leave the estimate a little off the amplifier's whole number.
    rate = round(rate) if abs(rate - round(rate)) < 5e-4 * rate else round(rate, 2)
    return rate if rate >= SLOWEST_RATE else None


def _is_state(column: pd.Series, sfreq: float) -> bool:
    """Whether a column holds a few labels that each last, which no signal does."""
    codes, values = pd.factorize(column)
    changes = int(np.count_nonzero(np.diff(codes)))
    lasting = 1 < len(values) <= _MOST_STATES and changes < 4 * len(column) / sfreq
    return lasting and not standard_name(str(column.name))  # A dead electrode can look so too.


def _label_events(column: pd.Series, sfreq: float) -> list[Event]:
    codes, values = pd.factorize(column)
    names = [f"{value:.10g}" if isinstance(value, float) else str(value) for value in values]
    runs = [(start, stop) for start, stop in constant_runs(codes) if codes[start] >= 0]
    lengths = [stop - start for start, stop in runs if names[codes[start]] != "0"]
    # Between brief markers, 0 means "nothing"; between lasting states it is a state too.
    is_marker = _MARKER.search(str(column.name)) or np.median(lengths or [0]) < 0.1 * sfreq
    return [
        Event(start / sfreq, (stop - start) / sfreq, names[codes[start]].strip())
        for start, stop in runs
        if not (is_marker and names[codes[start]] == "0")
    ]
