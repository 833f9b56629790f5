"""Reads the scalp channels of a long recording in chunks, without loading it."""

from collections.abc import Iterator
from dataclasses import dataclass

import mne
import numpy as np

from dynconn.errors import InputError, concerning, listing
from dynconn.io.channels import choose_channels
from dynconn.io.eeg.opening import open_eeg
from dynconn.io.eeg.units import volts_per_unit
from dynconn.settings.recording import Recording

_VALUES_PER_CHUNK = 2**21


@dataclass(frozen=True)
class Continuous:
    raw: mne.io.BaseRaw
    channels: list[str]
    """Standard names, in a fixed order."""
    positions: np.ndarray | None
    left_out: dict[str, str]
    """Why each of the file's other channels is not used."""
    picks: list[int]
    scale: float

    @property
    def sfreq(self) -> float:
        return float(self.raw.info["sfreq"])

    @property
    def duration(self) -> float:
        return self.raw.n_times / self.sfreq

    def read(self, start: int, stop: int) -> np.ndarray:
        """Channel × sample volts, as recorded."""
        samples = self.raw.get_data(self.picks, start, min(stop, self.raw.n_times))
        return samples if self.scale == 1 else samples * self.scale

    def chunks(self) -> Iterator[np.ndarray]:
        size = _VALUES_PER_CHUNK // len(self.raw.ch_names)
        return (self.read(start, start + size) for start in range(0, self.raw.n_times, size))


def open_continuous(
    recording: Recording, montage: str | None = None, only: list[str] | None = None
) -> Continuous:
    """Open the scalp channels that the file does not mark as bad, or those of them in `only`."""
    raw = open_eeg(recording)
    if not isinstance(raw, mne.io.BaseRaw):
        raise InputError(f"{recording.path} holds epochs or averages. Give the continuous EEG.")
    with concerning(recording.path):
        choice = choose_channels(raw.info, montage, only)
    choice.note(raw)
    left_out = dict(choice.left_out)
    for old in choice.names:
        if old in raw.info["bads"]:
            left_out[old] = "marked as bad in the file"
        elif old not in choice.analysed:
            left_out[old] = "not in `preprocess.channels`"
    kept = {old: new for old, new in choice.names.items() if old not in left_out}
    if not kept:
        raise InputError(
            f"{recording.path}: none of its channels ({listing(choice.names.values())}) is left. "
            "Check its marks of bad channels and `preprocess.channels`."
        )
    names = list(kept.values())
    positions = np.array([choice.positions[name] for name in names]) if choice.positions else None
    picks = [raw.ch_names.index(name) for name in kept]
    scale = volts_per_unit(raw, recording, kept)
    return Continuous(raw, names, positions, left_out, picks, scale)
