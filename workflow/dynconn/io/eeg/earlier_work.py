"""The cleaning that a recording had before it came: projectors, rejected epochs, a filter."""

from collections.abc import Callable
from functools import partial
from typing import Any

import mne
import numpy as np

from dynconn.io.eeg.notes import Eeg, notes_of
from dynconn.io.eeg.signal_kinds import probe
from dynconn.settings.preprocess import DEFAULT_BAND, PassBand

# Power beyond an edge over that within it. EEG itself falls by less than this over an octave.
_ABOVE_LOW_PASS, _BELOW_HIGH_PASS = 0.05, 0.7
# What it takes where no header speaks of a filter.
_ABOVE_UNSTATED, _LOWEST_UNSTATED = 1e-3, 12
_SHORTEST_PIECE = 0.5


def apply_projectors(eeg: Eeg) -> None:
    """MNE stores a projector beside continuous samples, and applies it only on request."""
    scalp = {eeg.ch_names[at] for at in mne.pick_types(eeg.info, eeg=True, exclude=[])}
    own = [each for each in eeg.info["projs"] if scalp.intersection(each["data"]["col_names"])]
    if not all(each["active"] for each in own):
        eeg.apply_proj()
    notes = notes_of(eeg)
    notes.projectors = sum("average" not in each["desc"].lower() for each in own)
    if notes.projectors:
        reason = f"its stored projectors were applied ({notes.projectors})"
        notes.of_recording("projected", reason)


def earlier_band(eeg: Eeg, channels: list[str]) -> PassBand:
    """The edges of an earlier filter; None for an open side.

    Headers hold time constants and defaults too, so an edge that would cost a rhythm is believed
    only if the spectrum shows it. A steep low-pass is found there without a header.
    """
    sfreq, pieces = eeg.info["sfreq"], np.nan_to_num(probe(eeg, channels), posinf=0, neginf=0)
    low = eeg.info["highpass"] or None
    high = eeg.info["lowpass"] if 0 < eeg.info["lowpass"] < sfreq / 2 else None
    if pieces.shape[2] >= _SHORTEST_PIECE * sfreq and (power := _spectrum(pieces, sfreq)):
        if (
            low
            and low > 2 * DEFAULT_BAND[0]
            and power(low / 3) > _BELOW_HIGH_PASS * power(1.2 * low)
        ):
            low = None
        if high and high < DEFAULT_BAND[1] and 1.5 * high < sfreq / 2:
            high = high if power(1.5 * high) < _ABOVE_LOW_PASS * power(0.75 * high) else None
        if not high or high > DEFAULT_BAND[1]:
            high = _steep_fall(power, sfreq) or high
    return _rounded(low), _rounded(high)


def earlier_work(eeg: Eeg, channels: list[str]) -> dict[str, Any]:
    """For the methods text."""
    notes = notes_of(eeg)
    band = earlier_band(eeg, channels)
    return {"band": band, "projectors": notes.projectors, "rejected": len(notes.rejected)}


def _rounded(edge: float | None) -> float | None:
    return float(f"{edge:.3g}") if edge else None


def _spectrum(pieces: np.ndarray, sfreq: float) -> Callable[[Any], Any] | None:
    """The typical channel's power at any frequency; None if it is flat."""
    tapered = (pieces - pieces.mean(axis=2, keepdims=True)) * np.hanning(pieces.shape[2])
    power = np.median(np.mean(np.abs(np.fft.rfft(tapered)) ** 2, axis=0), axis=0)
    frequencies = np.fft.rfftfreq(pieces.shape[2], 1 / sfreq)
    return partial(np.interp, xp=frequencies, fp=power) if power.any() else None


def _steep_fall(power: Callable[[Any], Any], sfreq: float) -> float | None:
    """Where the power is down to a quarter, on its way to next to nothing."""
    for edge in np.arange(_LOWEST_UNSTATED, min(DEFAULT_BAND[1], sfreq / 3)):
        within = power(edge * np.linspace(0.6, 0.9, 7))
        if power(edge * np.linspace(1.3, 1.5, 7)).max() < _ABOVE_UNSTATED * within.min():
            above = np.arange(np.floor(0.9 * edge), 1.5 * edge)
            return float(above[np.argmax(power(above) < within.min() / 4)])
    return None
