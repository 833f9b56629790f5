"""Tells triggers, counters and switches from EEG by their samples, where no type says so."""

import re

import mne
import numpy as np

from dynconn.io.eeg.notes import Eeg, notes_of
from dynconn.io.electrodes.montages import own_positions, standard_name
from dynconn.io.electrodes.names import is_eye, is_sensor

_TRIGGER_CHANNEL = re.compile(
    r"((eeg|pol)\W+)?(markers?|d?trig(gers?)?|events?|stim|sti|status|mk|din)"
    r"([\W_]*(channel|value(int)?|hardware))?[\W_]*\d*",
    re.IGNORECASE,
)
_PIECES, _TRIALS = 7, 20
_MOST_LEVELS = 4
_FEWEST_SAMPLES = 200


def probe(eeg: Eeg, names: list[str]) -> np.ndarray:
    """Piece × channel × time: some trials, or some seconds from all over the recording."""
    picks = [eeg.ch_names.index(name) for name in names]
    if isinstance(eeg, mne.BaseEpochs):
        return eeg.get_data(picks, item=slice(_TRIALS))
    second = max(int(eeg.info["sfreq"]), 2)
    starts = np.unique(np.linspace(0, max(eeg.n_times - second, 0), _PIECES).astype(int))
    return np.array([eeg.get_data(picks, start, start + second) for start in starts])


def sort_by_signal(eeg: Eeg) -> None:
    """Types trigger channels as such, and notes the nameless channels that are no EEG."""
    notes, placed = notes_of(eeg), own_positions(eeg.info)
    kinds = dict(zip(eeg.ch_names, eeg.get_channel_types(), strict=True))
    open_ones = [name for name, kind in kinds.items() if kind in ("eeg", "misc")]
    triggers = [
        name
        for name in open_ones
        if _TRIGGER_CHANNEL.fullmatch(name) and "Hz" not in notes.not_eeg.get(name, "")
    ]
    nameless = [
        name
        for name in open_ones
        if kinds[name] == "eeg" and name not in placed
        if not (is_sensor(name) or is_eye(name) or standard_name(name))
    ]
    if not (names := triggers + nameless):
        return
    signals = dict(zip(names, probe(eeg, names).swapaxes(0, 1), strict=True))
    if stepped := [name for name in triggers if (np.diff(signals[name]) == 0).mean() > 0.5]:
        eeg.set_channel_types(dict.fromkeys(stepped, "stim"), on_unit_change="ignore")
    odd = {name: reason for name in nameless if (reason := _unlike_eeg(signals[name]))}
    if len(odd) < len(nameless) or any(map(standard_name, open_ones)):
        notes.not_eeg = odd | notes.not_eeg


def _unlike_eeg(pieces: np.ndarray) -> str | None:
    """A flat channel may be a dead electrode, and is left to cleaning."""
    steps = np.diff(pieces).ravel()
    if len(steps) < _FEWEST_SAMPLES or not np.isfinite(steps).all() or not steps.any():
        return None
    usual = np.median(steps)
    if (steps < 0).mean() < 0.05 and (usual > 0 or np.all(np.diff(pieces[:, 0]) > 0)):
        return "a counter or clock"
    return "a switch or code" if len(np.unique(pieces)) <= _MOST_LEVELS else None
