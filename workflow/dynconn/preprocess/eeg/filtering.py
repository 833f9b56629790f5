"""Chooses and applies the pass band, the mains notch and the sampling rate."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import mne
import numpy as np

from dynconn.io.eeg.opening import Eeg, is_averaged
from dynconn.methods.artefacts import find_line_frequency, sample_windows
from dynconn.settings.preprocess import (
    DEFAULT_BAND,
    HIGHEST_DEFAULT_RATE,
    CleaningSettings,
    require_below_nyquist,
)

# MNE's default low-pass reaches its stop band a quarter above the cut-off.
_STOP_BAND = 1.25
_SHORT_STOP_BAND = 2  # The Butterworth filter for epochs falls off more slowly.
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


def default_high_pass(duration: float) -> float | None:
    return DEFAULT_BAND[0] if duration * DEFAULT_BAND[0] >= _CYCLES_FOR_HIGH_PASS else None


def filters_for(eeg: Eeg, channels: list[str], rate: float, settings: CleaningSettings) -> Filters:
    sfreq, picks = eeg.info["sfreq"], [eeg.ch_names.index(name) for name in channels]
    if isinstance(eeg, mne.io.BaseRaw):
        windows = sample_windows(eeg.get_data(picks, stop=int(30 * sfreq)), int(2 * sfreq))
    else:
        windows = eeg.get_data(picks, item=slice(30))
    duration = (eeg.n_times if isinstance(eeg, mne.io.BaseRaw) else len(eeg.times)) / sfreq
    if isinstance(eeg, mne.BaseEpochs) and is_averaged(eeg):
        duration = 0  # Averages were high-passed before averaging, if at all.
    windows = np.nan_to_num(windows, posinf=0, neginf=0)
    return choose_filters(settings, windows, sfreq, rate, duration, isinstance(eeg, mne.BaseEpochs))


def choose_filters(
    settings: CleaningSettings,
    windows: np.ndarray,
    sfreq: float,
    rate: float,
    duration: float,
    short: bool = False,
) -> Filters:
    """Filters for a signal of `duration` seconds at `sfreq` that will be resampled to `rate`."""
    nyquist = min(sfreq, rate) / 2
    low, high = settings.band or DEFAULT_BAND
    if settings.band is None:
        low = default_high_pass(duration)
        high = high if nyquist > DEFAULT_BAND[1] else None
    else:
        require_below_nyquist("preprocess.band", high or low or 0, 2 * nyquist)
    line = settings.line_frequency
    mains = find_line_frequency(windows, sfreq) if line == "auto" else line
    if mains is None or isinstance(mains, str):
        return Filters(low or None, high, ())
    passing = min(nyquist - 1, (_SHORT_STOP_BAND if short else _STOP_BAND) * (high or np.inf))
    return Filters(low or None, high, tuple(np.arange(mains, passing, mains).tolist()))


def resample(data: np.ndarray, sfreq: float, rate: float) -> np.ndarray:
    """Polyphase resampling along the last axis.

    MNE's default pads the signal first, which shifts it by up to half a sample at ratios such as
    500 to 256 Hz: 7° of phase at 10 Hz, and another amount in each recording.
    """
    if rate == sfreq:
        return data
    from scipy.signal import resample_poly

    ratio = Fraction(rate / sfreq).limit_denominator(50_000)
    mean = data.mean(axis=-1, keepdims=True)  # An offset would leave a ripple.
    result = resample_poly(
        data - mean, *ratio.as_integer_ratio(), axis=-1, window=("kaiser", 8), padtype="edge"
    )
    length = round(data.shape[-1] * rate / sfreq)
    shortfall = [(0, 0)] * (data.ndim - 1) + [(0, max(0, length - result.shape[-1]))]
    return np.pad(result[..., :length], shortfall, "edge") + mean


def apply_filters(data: np.ndarray, sfreq: float, filters: Filters, short: bool) -> np.ndarray:
    """Zero-phase filtering along the last axis; IIR for `short` epochs, which no FIR fits."""
    from scipy.signal import filtfilt, iirnotch  # Slow to import, and checks filter nothing.

    for frequency in filters.notches:
        taps = iirnotch(frequency, Q=frequency / 2, fs=sfreq)
        data = filtfilt(*taps, data, padlen=min(data.shape[-1] - 1, int(sfreq)))
    if filters.low or filters.high:
        method = "iir" if short else "fir"
        data = mne.filter.filter_data(data, sfreq, filters.low, filters.high, method=method)
    return data


def describe_filter(filters: Filters, sfreq: float, short: bool) -> dict[str, Any] | None:
    """The pass band's filter as MNE designs it: `order`, and for FIR the `transitions` in Hz."""
    low, high = filters.low, filters.high
    if not (low or high):
        return None
    if short:
        return {"type": "butterworth", "order": 4 * (bool(low) + bool(high))}
    room = [(low, low)] if low else []
    room += [(high, sfreq / 2 - high)] if high else []
    taps = mne.filter.create_filter(None, sfreq, low, high)
    transitions = [min(max(edge / 4, 2), most) for edge, most in room]
    return {"type": "fir", "order": len(taps) - 1, "transitions": transitions}
