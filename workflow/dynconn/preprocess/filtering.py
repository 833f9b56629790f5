"""Chooses and applies the pass band, the mains notch and the sampling rate."""

from dataclasses import dataclass

import mne
import numpy as np
from scipy.signal import filtfilt, iirnotch

from dynconn.errors import InputError
from dynconn.methods.artefacts import find_line_frequency
from dynconn.settings.preprocess import DEFAULT_BAND, HIGHEST_DEFAULT_RATE, CleaningSettings

# MNE's default low-pass reaches its stop band a quarter above the cut-off.
_STOP_BAND = 1.25
_CYCLES_FOR_HIGH_PASS = 3


@dataclass(frozen=True)
class Filters:
    low: float | None
    high: float | None
    notches: tuple[float, ...]


def common_rate(rates: list[float], settings: CleaningSettings) -> float:
    """The sampling rate for all recordings of a subject."""
    if settings.resample:
        return settings.resample
    high = (settings.band or DEFAULT_BAND)[1]
    return min(*rates, max(HIGHEST_DEFAULT_RATE, 4 * high) if high else np.inf)


def choose_filters(
    settings: CleaningSettings, windows: np.ndarray, sfreq: float, rate: float, duration: float
) -> Filters:
    """Filters for a signal of `duration` seconds at `sfreq` that will be resampled to `rate`."""
    nyquist = min(sfreq, rate) / 2
    low, high = settings.band or DEFAULT_BAND
    if settings.band is None:
        low = low if duration * DEFAULT_BAND[0] >= _CYCLES_FOR_HIGH_PASS else None
        high = high if nyquist > DEFAULT_BAND[1] else None
    elif (edge := high or low or 0) >= nyquist:
        raise InputError(
            f"`preprocess.band` reaches {edge:g} Hz, but sampling at {2 * nyquist:g} Hz holds "
            f"only frequencies below {nyquist:g} Hz (the Nyquist frequency). Lower the band."
        )
    line = settings.line_frequency
    mains = find_line_frequency(windows, sfreq) if line == "auto" else line
    if mains is None or isinstance(mains, str):
        return Filters(low or None, high, ())
    passing = min(nyquist - 1, _STOP_BAND * (high or np.inf))
    return Filters(low or None, high, tuple(np.arange(mains, passing, mains).tolist()))


def apply_filters(data: np.ndarray, sfreq: float, filters: Filters, short: bool) -> np.ndarray:
    """Zero-phase filtering along the last axis; IIR for `short` epochs, which no FIR fits."""
    for frequency in filters.notches:
        taps = iirnotch(frequency, Q=frequency / 2, fs=sfreq)
        data = filtfilt(*taps, data, padlen=min(data.shape[-1] - 1, int(sfreq)))
    if filters.low or filters.high:
        method = "iir" if short else "fir"
        data = mne.filter.filter_data(data, sfreq, filters.low, filters.high, method=method)
    return data
