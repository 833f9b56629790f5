"""Reads continuous EEG from CSV or TSV: a column per channel, with time, marker or state."""

import re
from pathlib import Path

import mne
import numpy as np
import pandas as pd

from dynconn import limits
from dynconn.errors import InputError, suggestion
from dynconn.io.eeg.clock import read_clock
from dynconn.io.eeg.formats.csv_clock import is_clock, measured_rate, read_stamps, sampling_rate
from dynconn.io.eeg.formats.csv_labels import is_marker, label_columns, label_events
from dynconn.io.eeg.formats.headsets import describe_export, with_header
from dynconn.io.eeg.gaps import Timeline, with_gaps
from dynconn.io.eeg.marks import Event
from dynconn.io.eeg.notes import notes_of
from dynconn.io.electrodes.montages import standard_name
from dynconn.io.electrodes.names import is_sensor
from dynconn.io.tables.numeric_table import as_numbers, parse_numeric_table, table_text
from dynconn.settings.recording import VOLTS_PER_UNIT, Recording

_COUNTER = re.compile(r"unnamed|index|sample|counter", re.IGNORECASE)
_MEASUREMENT = re.compile(r"-?\d*[.,]\d+([eE][-+]?\d+)?(\.\d+)?|-\d+")
_MOST_DRIFT = 0.1


def read_csv_recording(recording: Recording) -> mne.io.BaseRaw:
    """A recording in volts, with its markers, states and gaps as annotations."""
    path = recording.path
    assert path
    title, table = parse_numeric_table(with_header(table_text(path)), path)
    table, between = _without_event_rows(_sample_rows(table, path))
    stamps = read_stamps(table)
    guess = recording.sfreq or describe_export(title, table, None).sfreq
    clock = read_clock(stamps.values, guess) if stamps else None
    measured = measured_rate(clock, stamps, path)
    export = describe_export(title, table, measured)
    if not (unit := recording.unit or export.unit):
        raise InputError(f"{path} does not say its unit. Add a `unit` column (uV, mV or V).")
    source = "`sfreq`" if recording.sfreq else "the rate in its title"
    sfreq = sampling_rate(recording.sfreq or export.sfreq, measured, source, path)
    table = table.drop(columns=[name for name in table if is_clock(name) or _COUNTER.match(name)])

    used = labels = label_columns(table, sfreq)
    if recording.event_column and not recording.events:
        if recording.event_column not in table:
            hint = suggestion(recording.event_column, table)
            raise InputError(f"{path} has no column '{recording.event_column}'. {hint}")
        used = [recording.event_column]
    events = label_events(table, used, sfreq)
    events += [Event(row / sfreq, 0.0, name) for row, column, name in between if column in used]

    raw = _signals(table.drop(columns=list({*labels, *used})), VOLTS_PER_UNIT[unit], sfreq, path)
    timeline = Timeline(clock.gaps if clock else [], raw.n_times, sfreq)
    raw = with_gaps(raw, timeline, [timeline.from_samples(event) for event in events], recording)
    drift = raw.n_times * clock.period - raw.duration if clock and measured else 0.0
    if recording.events and abs(drift) > _MOST_DRIFT:
        reason = f"its clock drifts from its samples, and events may too ({drift:+.2f} s in all)"
        notes_of(raw).of_recording("suspect", reason)
    return raw


def _sample_rows(table: pd.DataFrame, path: Path) -> pd.DataFrame:
    if sum(bool(_MEASUREMENT.fullmatch(name)) for name in table) > table.shape[1] / 2:
        raise InputError(f"{path} starts with numbers. Add a header row of channel names.")
    if table.shape[1] > 2 * limits.CHANNELS:
        raise InputError(
            f"{path} has {table.shape[1]:,} columns. Give each channel a column and each sample a "
            "row."
        )
    if table.columns.has_duplicates:
        name = table.columns[table.columns.duplicated()][0]
        raise InputError(f"{path} has two columns named '{name}'. Keep one.")
    # Without a clock to say otherwise, an empty row is a lost sample.
    # pandas calls the column after a trailing delimiter `Unnamed`, and it is empty.
    counters = [name for name in table if is_clock(name) or _COUNTER.match(name)]
    if table.columns[0] in counters and len(table) > 2:
        before, last = (bool(re.search(r"\d", str(cell))) for cell in table.iloc[-2:, 0])
        if before and not last and pd.notna(table.iat[-1, 0]):  # A row of totals, or a note.
            table = table.iloc[:-1]
    return table.dropna(how="all") if table[counters].notna().any(axis=None) else table


def _without_event_rows(table: pd.DataFrame) -> tuple[pd.DataFrame, list[tuple[int, str, str]]]:
    """Some programs give a marker a row without samples. Each one's sample, column and name."""
    texts = [name for name in table if is_marker(name) and table[name].dtype.kind == "O"]
    others = [name for name in table if name not in texts and not is_clock(name)]
    alone = (table[others].isna().all(axis=1) & table[texts].notna().any(axis=1)).to_numpy()
    if not (texts and others and alone.any()) or alone.all():
        return table, []
    samples = np.minimum(np.cumsum(~alone), np.count_nonzero(~alone) - 1)
    return table[~alone], [
        (int(samples[row]), column, str(name).strip())
        for row in np.flatnonzero(alone)
        for column in texts
        if pd.notna(name := table[column].iloc[row])
    ]


def _signals(table: pd.DataFrame, volts: float, sfreq: float, path: Path) -> mne.io.RawArray:
    """Words are refused in an electrode's column, and let pass in the device's own."""
    words = {}
    for name in (name for name in table if table[name].dtype.kind not in "fiu"):
        numbers = pd.to_numeric(table[name].astype(str).str.replace(",", "."), errors="coerce")
        is_text = 2 * numbers.count() < table[name].count() or table[name].dtype.kind == "b"
        if is_sensor(name) or (is_text and not standard_name(name)):
            words[name] = np.nan
    data = as_numbers(table.assign(**words), path).T * volts
    raw = mne.io.RawArray(data, mne.create_info(list(table), sfreq, "eeg"))
    notes = notes_of(raw)
    notes.volts_per_number = dict.fromkeys(raw.ch_names, volts)
    notes.not_eeg = dict.fromkeys(words, "a column of text")
    return raw
