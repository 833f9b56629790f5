"""The cleaning that a recording had before it came: projectors, rejected epochs, a filter."""

from typing import Any

import mne
import numpy as np

from dynconn.io.eeg.notes import Eeg, notes_of
from dynconn.io.eeg.signal_kinds import probe
from dynconn.settings.preprocess import DEFAULT_BAND, PassBand

# Power beyond an edge over that within it. EEG itself falls by less than this over an octave.
_ABOVE_LOW_PASS, _BELOW_HIGH_PASS = 0.05, 0.7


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
    """The edges of the filter that the header states; None for an open side.

    Headers hold time constants and defaults too, so an edge that would cost a rhythm is believed
    only if the spectrum shows it.
    """
    sfreq = eeg.info["sfreq"]
    low = eeg.info["highpass"] or None
    high = eeg.info["lowpass"] if 0 < eeg.info["lowpass"] < sfreq / 2 else None
    if low and low > 2 * DEFAULT_BAND[0]:
        low = low if _power_ratio(eeg, channels, low / 3, 1.2 * low) < _BELOW_HIGH_PASS else None
    if high and high < DEFAULT_BAND[1]:
        ratio = _power_ratio(eeg, channels, 1.5 * high, 0.75 * high)
        high = high if ratio < _ABOVE_LOW_PASS else None
    return _rounded(low), _rounded(high)


def earlier_work(eeg: Eeg, channels: list[str]) -> dict[str, Any]:
    """For the methods text."""
    notes = notes_of(eeg)
    band = earlier_band(eeg, channels)
    return {"band": band, "projectors": notes.projectors, "rejected": notes.rejected}


def _rounded(edge: float | None) -> float | None:
    return float(f"{edge:.3g}") if edge else None


def _power_ratio(eeg: Eeg, channels: list[str], beyond: float, within: float) -> float:
    """0 where the pieces are too short or slow to tell."""
    pieces, sfreq = np.nan_to_num(probe(eeg, channels)), eeg.info["sfreq"]
    if beyond >= sfreq / 2 or pieces.shape[2] < 3 * sfreq / max(beyond, within):
        return 0.0
    times = np.arange(pieces.shape[2]) / sfreq
    waves = np.hanning(len(times)) * np.exp(2j * np.pi * np.outer([beyond, within], times))
    pieces -= pieces.mean(axis=2, keepdims=True)
    outer, inner = np.median(np.abs(pieces @ waves.T) ** 2, axis=(0, 1))
    return float(outer / inner) if inner else 0.0
