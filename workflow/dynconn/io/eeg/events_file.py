"""Reads a BIDS events file."""

import re
from pathlib import Path

import mne
import numpy as np

from dynconn.errors import InputError, suggestion
from dynconn.io.eeg.marks import Event, as_event
from dynconn.io.tables.sheets import MISSING, Row, column_key, read_sheet

_NAME_COLUMNS = ("trial_type", "eventtype", "event_type", "value")


def read_events_file(
    path: Path, column: str | None = None, raw: mne.io.BaseRaw | None = None
) -> list[Event]:
    return sorted(readings[0] for readings in read_event_rows(path, column, raw))


def read_event_rows(
    path: Path, column: str | None = None, raw: mne.io.BaseRaw | None = None
) -> list[list[Event]]:
    """Each named row's event under every name that it has, the preferred one first.

    Given the recording, a `sample` column restores onsets that were rounded.
    """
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
    exact = _exact_onsets(rows, raw.info["sfreq"], raw.first_samp) if raw is not None else {}
    readings = ([_event(row, key, exact.get(row.line)) for key in choices] for row in rows)
    return [named for own in readings if (named := [event for event in own if event])]


def _event(row: Row, column: str, exact: float | None) -> Event | None:
    onset, name = row.number("onset"), row.cells.get(column, "")
    if name not in MISSING and "onset" not in row.cells:
        raise InputError(f"{row.place}: '{name}' has no onset. Write one, or n/a to leave it out.")
    if onset is None or name in MISSING:
        return None
    if (duration := row.number("duration") or 0.0) < 0:
        raise InputError(f"{row.place}: duration is {duration:g}. Write 0 or more seconds, or n/a.")
    return as_event(onset if exact is None else exact, duration, name)


def _exact_onsets(rows: list[Row], sfreq: float, first_sample: int) -> dict[int, float]:
    """By line. Empty unless the samples agree with all onsets, as far as those are written."""
    pairs = {row.line: (row.number("onset"), _whole(row.cells.get("sample", ""))) for row in rows}
    known = {line: pair for line, pair in pairs.items() if None not in pair}
    onsets, samples = np.reshape(list(known.values()), (-1, 2)).astype(float).T
    exact = [np.isclose(onsets, np.round(onsets, digits), rtol=0) for digits in range(4)]
    steps = np.select(exact, 10.0 ** -np.arange(4))
    # MNE counts samples from the amplifier's start. Others count from 1, or before resampling.
    if known and np.mean(samples - onsets * sfreq) > first_sample / 2:
        samples = samples - first_sample
    errors = np.abs(samples - onsets * sfreq)
    if not known or errors.max() < 1.5 or np.any(errors > steps * sfreq + 1.5):
        return {}
    return dict(zip(known, (samples / sfreq).tolist(), strict=True))


def _whole(text: str) -> float | None:
    """A number of samples, which may have marks between its thousands."""
    if re.fullmatch(r"[1-9]\d{0,2}([\s,.']\d{3})+", text):
        return float(re.sub(r"\D", "", text))
    return float(text.replace(",", ".")) if re.fullmatch(r"\d{1,12}([.,]\d+)?", text) else None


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
