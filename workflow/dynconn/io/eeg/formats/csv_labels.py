"""The columns of a text recording that hold markers or states, and their events."""

import re
from collections import Counter

import numpy as np
import pandas as pd

from dynconn.io.eeg.marks import Event
from dynconn.io.electrodes.montages import standard_name
from dynconn.io.electrodes.names import is_sensor
from dynconn.methods.runs import constant_runs

_MARKER = re.compile(r"marker|trigger|event|stim|status|^elements$|^digital", re.IGNORECASE)
# Emotiv numbers its markers, and gives their kind, in columns of their own.
_ABOUT_A_MARKER = re.compile(r"marker[\W_]*(index|type)$", re.IGNORECASE)
_MOST_STATES = 12


def is_marker(name: str) -> bool:
    return bool(_MARKER.search(name))


def label_columns(table: pd.DataFrame, sfreq: float) -> list[str]:
    series = {name: re.sub(r"\d+", "0", name) for name in table}
    sizes = Counter(series.values())
    return [
        name
        for name in table
        # One of a series, such as `Channel 3`, is an electrode at its rail.
        if is_marker(name) or (sizes[series[name]] < 4 and _is_state(table[name], sfreq))
    ]


def label_events(table: pd.DataFrame, columns: list[str], sfreq: float) -> list[Event]:
    """Where several columns use one code, all but the first put their name before it."""
    columns = [name for name in columns if not _ABOUT_A_MARKER.match(name)] or columns
    events, taken = [], Counter[str]()
    for column in sorted(columns, key=lambda name: bool(re.search("(?i)digital|hardware", name))):
        own = _events(table[column], sfreq)
        names = {event.name for event in own}
        if column.lower().startswith("digital") or any(taken[name] for name in names):
            own = [event._replace(name=f"{column}:{event.name}") for event in own]
        taken.update(names)
        events += own
    return events


def _is_state(column: pd.Series, sfreq: float) -> bool:
    """Whether a column holds a few labels that each last, which no signal does."""
    name = str(column.name)
    # A dead electrode can look so too, and so do a battery and contact quality.
    if standard_name(name) or (is_sensor(name) and pd.api.types.is_numeric_dtype(column)):
        return False
    codes, values = pd.factorize(column)
    changes = int(np.count_nonzero(np.diff(codes)))
    return 1 < len(values) <= _MOST_STATES and changes < 4 * len(column) / sfreq


def _events(column: pd.Series, sfreq: float) -> list[Event]:
    codes, values = pd.factorize(column)
    names = [
        f"{value:.10g}" if isinstance(value, float) else str(value).strip() for value in values
    ]
    runs = [(start, stop) for start, stop in constant_runs(codes) if codes[start] >= 0]
    lengths = [stop - start for start, stop in runs if names[codes[start]] != "0"]
    # Between brief markers, 0 means "nothing"; between lasting states it is a state too.
    is_brief = is_marker(str(column.name)) or np.median(lengths or [0]) < 0.1 * sfreq
    if is_brief and lengths == [len(column)] and len(column) > sfreq:  # An input that idles high.
        return []
    return [
        Event(start / sfreq, (stop - start) / sfreq, names[codes[start]])
        for start, stop in runs
        if names[codes[start]] and not (is_brief and names[codes[start]] == "0")
    ]
