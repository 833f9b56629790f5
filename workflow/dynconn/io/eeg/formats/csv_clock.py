"""The time column of a text recording, and the sampling rate that follows from it."""

import re
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from dynconn.errors import InputError
from dynconn.io.eeg.clock import Clock
from dynconn.settings.recording import SLOWEST_RATE

_TIME = re.compile(r"(time|times|timestamps?|t|seconds|date ?time)\b", re.IGNORECASE)
_TIME_OF_DAY = re.compile(r"\d{1,2}:\d\d:\d\d(\.\d+)?")
# Unix time, from 2001 on.
_UNIX_SECONDS = (1e9, 4e9)


class Stamps(NamedTuple):
    values: np.ndarray
    in_seconds: bool
    """Whether the unit is certain. Plain numbers may be milliseconds or samples."""


def is_clock(name: str) -> bool:
    return bool(_TIME.match(name.replace("_", " ")))


def read_stamps(table: pd.DataFrame) -> Stamps | None:
    """Those of the first time column that can be read."""
    for name in filter(is_clock, table):
        numbers = pd.to_numeric(table[name], errors="coerce").to_numpy(float)
        if np.isfinite(numbers).mean() > 0.5:
            typical, (low, high) = np.nanmedian(numbers), _UNIX_SECONDS
            scale = next((own for own in (1, 1e3, 1e6, 1e9) if low < typical / own < high), None)
            return Stamps(numbers / (scale or 1), bool(scale))
        if np.isfinite(seconds := _as_seconds(table[name])).mean() > 0.5:
            return Stamps(seconds, True)
    return None


def _as_seconds(column: pd.Series) -> np.ndarray:
    texts = column.astype("string").str.strip().str.replace(",", ".")
    if texts.isna().all():
        return np.full(len(texts), np.nan)
    if _TIME_OF_DAY.fullmatch(texts.dropna().iloc[0]):
        seconds = pd.to_timedelta(texts, errors="coerce").dt.total_seconds().to_numpy(float)
        return seconds + 86_400 * np.cumsum(np.diff(seconds, prepend=0) < -80_000)  # Midnight.
    with warnings.catch_warnings(action="ignore"):
        moments = pd.to_datetime(texts, errors="coerce", utc=True, format="ISO8601")
        if moments.isna().all():
            moments = pd.to_datetime(texts, errors="coerce", utc=True)
    return (moments - moments.min()).dt.total_seconds().to_numpy(float)


def measured_rate(clock: Clock | None, stamps: Stamps | None, path: Path) -> float | None:
    """The rate of a clock in seconds; None if it is too slow to be one."""
    if not (clock and stamps):
        return None
    rate = 1 / clock.period
    if rate < SLOWEST_RATE and stamps.in_seconds:
        raise InputError(
            f"{path}: its rows are {clock.period:.2g} s apart, so it holds no raw EEG. Record "
            "every sample; in Mind Monitor, set the recording interval to Constant."
        )
    # Rounded time stamps leave the estimate a little off the amplifier's whole number.
    rate = round(rate) if abs(rate - round(rate)) < 5e-4 * rate else round(rate, 2)
    return rate if rate >= SLOWEST_RATE else None


def sampling_rate(stated: float | None, measured: float | None, source: str, path: Path) -> float:
    """`source` says where the stated rate stands."""
    if stated and measured and abs(measured / stated - 1) > 0.05:
        raise InputError(
            f"{path}: its time column gives {measured:g} Hz, but {source} is {stated:g}. "
            "Correct the rate, or remove the time column."
        )
    if not (rate := stated or measured) or rate < SLOWEST_RATE:
        raise InputError(
            f"{path} has no time column in seconds. Add an `sfreq` column to the table."
        )
    return rate
