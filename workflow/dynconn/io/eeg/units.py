"""What a recording's numbers are: the header's unit, or the user's in its place."""

from collections.abc import Iterable

import numpy as np

from dynconn.errors import InputError
from dynconn.io.eeg.notes import Eeg, notes_of
from dynconn.io.eeg.signal_kinds import probe
from dynconn.settings.recording import VOLTS_PER_UNIT, Recording, is_csv

# The spread of scalp EEG over a second, in volts: with mains hum or few trials, and at all.
_USUAL_SPREAD = (2e-7, 1e-3)
_POSSIBLE_SPREAD = (2e-8, 3e-3)


def volts_per_unit(eeg: Eeg, recording: Recording, channels: Iterable[str]) -> float:
    """The factor that makes these channels' samples volts. Refuses a size that EEG cannot have."""
    names, notes = list(channels), notes_of(eeg)
    (spread, n_flat), stated = _typical_spread(eeg, names), None
    if recording.unit:
        applied = np.median([notes.volts_per_number.get(name, 1.0) for name in names])
        stated = VOLTS_PER_UNIT[recording.unit] / float(applied)
    if spread == 0:
        return stated or 1.0
    # One `data.unit` may stand over files of several formats, of which some are right as they are.
    trials = [(factor, _USUAL_SPREAD) for factor in (stated, 1.0)]
    trials += [(factor, _POSSIBLE_SPREAD) for factor in (stated, 1.0)]
    if recording.unit and not is_csv(recording.path):  # Microvolts that were exported as volts.
        trials.append((VOLTS_PER_UNIT[recording.unit], _POSSIBLE_SPREAD))
    for factor, (low, high) in trials:
        if factor and low < spread * factor < high:
            _note(eeg, recording, spread, factor, stated)
            return factor
    if n_flat > len(names) / 2:
        raise InputError(
            f"{recording.path}: {n_flat} of its {len(names)} channels are flat, as when no cap is "
            "connected, so it holds no EEG. Leave the recording out."
        )
    raise InputError(
        f"{recording.path}: the signal varies by {spread * (stated or 1) * 1e6:.3g} µV, which EEG "
        "does not. Say what its numbers are (uV, mV or V) in the table's `unit` column or in "
        "`data.unit`."
    )


def _note(
    eeg: Eeg, recording: Recording, spread: float, factor: float, stated: float | None
) -> None:
    notes = notes_of(eeg)
    if not np.isclose(factor, 1, atol=0):
        reason = f"its numbers were read as {recording.unit}, as `unit` says"
        notes.of_recording("corrected", reason)
    elif stated and not np.isclose(stated, 1):
        size = f"{spread * stated * 1e6:.3g} µV"
        reason = f"as {recording.unit} it would vary by {size}, so the header's unit was used"
        notes.of_recording("kept", reason)
    elif spread > _USUAL_SPREAD[1] and not (recording.unit or recording.bold):
        reason = f"it varies by {spread * 1e6:.0f} µV; if its header's unit is wrong, set `unit`"
        notes.of_recording("suspect", reason)


def _typical_spread(eeg: Eeg, names: list[str]) -> tuple[float, int]:
    """Also counts the channels that never change."""
    kinds = dict(zip(eeg.ch_names, eeg.get_channel_types(), strict=True))
    if not (names := [name for name in names if kinds[name] != "csd"]):
        return 0.0, 0
    pieces = probe(eeg, names)
    pieces = np.where(np.isfinite(pieces).all(axis=2, keepdims=True), pieces, 0)
    moving = np.ptp(pieces, axis=2) > 0
    spread = float(np.median(pieces[moving].std(axis=1))) if moving.any() else 0.0
    return spread, int(np.count_nonzero(~moving.any(axis=0)))
