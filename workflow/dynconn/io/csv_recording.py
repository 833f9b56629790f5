"""Reads continuous EEG from CSV or TSV: a column per channel, with time, marker or state."""

import io
import re
from pathlib import Path

import mne
import numpy as np
import pandas as pd

from dynconn.errors import InputError, suggestion
from dynconn.io.events import Event, to_annotations
from dynconn.io.sheets import DELIMITERS
from dynconn.io.text import read_text
from dynconn.methods.runs import constant_runs
from dynconn.settings.recording import VOLTS_PER_UNIT, Recording

_TIME = re.compile(r"(time|times|timestamps?|t|seconds)\b", re.IGNORECASE)
_COUNTER = re.compile(r"unnamed|index|sample|counter", re.IGNORECASE)
_MARKER = re.compile(r"marker|trigger|event|stim|status", re.IGNORECASE)
_MOST_STATES = 12
_SHORTEST_GAP = 0.5


def read_csv_recording(recording: Recording) -> mne.io.RawArray:
    """A recording in volts, with its markers, states and gaps as annotations."""
    path = recording.path
    assert path
    table = read_numeric_table(path)
    if recording.unit is None:
        raise InputError(f"{path} does not say its unit. Add a `unit` column (uV, mV or V).")
    clocks = [name for name in table if _TIME.match(name.replace("_", " "))]
    clock = pd.to_numeric(table[clocks[0]], errors="coerce").to_numpy() if clocks else None
    sfreq = recording.sfreq or _rate_from(clock, path)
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
    return raw.set_annotations(to_annotations(events + _gaps(clock, sfreq)))


def read_numeric_table(path: Path) -> pd.DataFrame:
    """A large table of mostly numbers, with any delimiter or decimal mark, below any title."""
    text = read_text(path)
    lines = text[:200_000].split("\n")[:40]
    body = [line for line in lines[:-1] or lines if line.strip(DELIMITERS + " ")]
    if len(body) < 2:
        raise InputError(f"{path} has no rows of data. Export it again.")
    delimiter = next((mark for mark in DELIMITERS if mark in body[-1]), ",")
    width = len(body[-1].split(delimiter))
    header = next(line for line in body if _filled(line, delimiter) > width / 2 or line is body[-1])
    decimal_comma = delimiter != "," and any(re.search(r"\d,\d", line) for line in body[1:])
    try:
        table = pd.read_csv(
            io.StringIO(text),
            sep=delimiter,
            decimal="," if decimal_comma else ".",
            skiprows=lines.index(header),
            skipinitialspace=True,
            index_col=False,
            low_memory=False,
        )
    except pd.errors.ParserError as error:
        raise InputError(f"{path}: {str(error).strip()}. Give each row the same cells.") from error
    table.columns = [str(name).strip() for name in table.columns]
    # A row of bare delimiters inside the data is a lost sample; at the end it is padding.
    return table.loc[: table.last_valid_index()]


def as_numbers(table: pd.DataFrame, path: Path) -> np.ndarray:
    """The table as floats; empty cells become NaN and any other text is refused."""
    if table.shape[1] == 0:
        raise InputError(f"{path} has no columns of signals. Give each channel a column.")
    numbers = table.apply(pd.to_numeric, errors="coerce")
    for row, column in np.argwhere((numbers.isna() & table.notna()).to_numpy())[:1]:
        raise InputError(
            f"{path}: column '{table.columns[column]}' holds '{table.iat[row, column]}' in data "
            f"row {row + 1}. Write a plain number, or remove the column."
        )
    return numbers.to_numpy(dtype=float)


def _filled(line: str, delimiter: str) -> int:
    return sum(bool(cell.strip()) for cell in line.split(delimiter))


def _rate_from(clock: np.ndarray | None, path: Path) -> float:
    if clock is not None and clock[-1] > clock[0]:
        steps = np.diff(clock)
        regular = steps[steps < _SHORTEST_GAP]
        if regular.size > steps.size / 2 and regular.mean() > 0:
            return round(float(1 / regular.mean()), 2)
    raise InputError(f"{path} has no time column in seconds. Add an `sfreq` column to the table.")


def _is_state(column: pd.Series, sfreq: float) -> bool:
    """Whether a column holds a few labels that each last, which no signal does."""
    codes, values = pd.factorize(column)
    changes = int(np.count_nonzero(np.diff(codes)))
    return 1 < len(values) <= _MOST_STATES and changes < 4 * len(column) / sfreq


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


def _gaps(clock: np.ndarray | None, sfreq: float) -> list[Event]:
    if clock is None or not np.isfinite(clock).all():
        return []
    steps = np.diff(clock)
    # Relative to the typical step, since the clock's unit is unknown.
    limit = _SHORTEST_GAP * sfreq * np.mean(np.minimum(steps, np.percentile(steps, 99)))
    jumps = np.flatnonzero((steps > limit) & (limit > 0))
    return [Event((index + 1) / sfreq, 0.0, "BAD boundary") for index in jumps]
