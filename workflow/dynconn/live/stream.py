"""Turns samples that arrive with time stamps into packets, whatever carries them."""

import time
from itertools import pairwise
from typing import NamedTuple, Protocol

import mne
import numpy as np

from dynconn.errors import InputError, concerning, listing
from dynconn.io.channels import choose_channels, eeg_info
from dynconn.live.feed import Origin, Packet
from dynconn.live.options import Options
from dynconn.methods.seizure.stream import CausalFilter
from dynconn.settings.recording import VOLTS_PER_UNIT

SHORTEST_GAP, LONGEST_FILL = 0.5, 60.0
"""A jump of the time stamps by more than the first is filled with NaN, for at most the second."""
_STOPPED_AFTER = _SILENT_AFTER = 1.0


class Description(NamedTuple):
    name: str
    sfreq: float
    channels: list[str]
    kinds: list[str]
    """MNE's channel types."""
    units: list[str]
    gains: tuple[float, ...] = ()
    """The factors by which the inlet has brought the sender's numbers to those units."""


class Inlet(Protocol):
    description: Description
    remark: str
    """Why no samples come, if the inlet knows."""

    def read(self) -> tuple[np.ndarray, np.ndarray]:
        """Channel × sample values and their time stamps in seconds, without waiting for more."""


class Stream:
    def __init__(self, inlet: Inlet, options: Options) -> None:
        self._inlet, (name, sfreq, channels, kinds, units, _) = inlet, inlet.description
        with concerning(f"The stream '{name}'"):
            kept, positions = _scalp_channels(mne.create_info(channels, sfreq, kinds), options)
        info = eeg_info(list(kept.values()), sfreq, positions)
        received = {
            channel: unit if kind in ("eeg", "eog") else None
            for channel, kind, unit in zip(channels, kinds, units, strict=True)
        }
        self.origin = Origin("stream", name, received, info, info)
        self._picks = [channels.index(channel) for channel in kept]
        self._volts = np.array([[VOLTS_PER_UNIT[units[pick]]] for pick in self._picks])
        self._filter, self._sfreq = CausalFilter(sfreq, len(kept)), sfreq
        self._n_seen = self._n_still = 0
        self._missing = np.zeros((len(kept), 1), bool)
        self._stamp, self._heard = np.nan, time.monotonic()

    def pull(self) -> list[Packet]:
        values, stamps = self._inlet.read()
        if not len(stamps):
            return []
        with np.errstate(over="ignore"):  # The analysis sees just what the recorder can keep.
            values = values.astype(np.float32)
        waited, self._heard = time.monotonic() - self._heard, time.monotonic()
        skipped = np.diff(stamps, prepend=self._stamp) - 1 / self._sfreq
        self._stamp = stamps[-1]
        if skipped[0] < -_STOPPED_AFTER:  # A sender that restarted its clock.
            skipped[0] = waited
        packets = []
        gaps = set(np.flatnonzero(skipped > SHORTEST_GAP).tolist())
        for start, stop in pairwise(sorted({0, *gaps, len(stamps)})):
            if start in gaps:
                n_lost = round(min(skipped[start], LONGEST_FILL) * self._sfreq)
                packets.append(self._packet(np.full((len(values), n_lost), np.nan, np.float32)))
            packets.append(self._packet(values[:, start:stop])._replace(after_gap=start in gaps))
        return packets

    def interruption(self) -> tuple[str, str] | None:
        if (waited := time.monotonic() - self._heard) < _STOPPED_AFTER:
            return None
        text = f"The stream has stopped: no samples for {waited:.0f} s."
        return "stopped", f"{text} {self._inlet.remark or 'Waiting for it to return.'}"

    def _packet(self, received: np.ndarray) -> Packet:
        raw = received[self._picks] * self._volts
        clean, moving = self._filter.push(raw)
        self._n_still = 0 if moving.any() else self._n_still + raw.shape[1]
        silent = self._n_still >= _SILENT_AFTER * self._sfreq
        # An electrode that drops out or comes back changes the network, but not the brain's state.
        missing = ~np.isfinite(raw)
        changed = np.diff(missing, prepend=self._missing).any(axis=0)
        spoilt = self._n_seen + np.flatnonzero(changed | missing.all(axis=0) | silent)
        self._missing, self._n_seen = missing[:, -1:], self._n_seen + raw.shape[1]
        bad = [(spoilt[0] / self._sfreq, (spoilt[-1] + 1) / self._sfreq)] if len(spoilt) else []
        return Packet(received, raw, clean, bad, time.time(), silent)


def _scalp_channels(
    info: mne.Info, options: Options
) -> tuple[dict[str, str], dict[str, np.ndarray]]:
    choice = choose_channels(info, options.preprocess.montage, options.preprocess.channels)
    kept = choice.analysed
    if len(kept) < 2:
        raise InputError(
            f"a network needs two scalp channels, and it has {len(kept)} among "
            f"{listing(info.ch_names)}. Check --names and `preprocess.channels`."
        )
    return kept, choice.positions
