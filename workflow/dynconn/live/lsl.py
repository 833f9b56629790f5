"""Finds a Lab Streaming Layer stream, reads it, and finds it again when it returns."""

import time
from contextlib import suppress
from types import ModuleType
from typing import Any

import numpy as np

from dynconn.errors import InputError, listing
from dynconn.io.eeg.stream_channels import distinct_labels, kind_of, stream_volts
from dynconn.io.electrodes.names import is_sensor
from dynconn.live.stream import Description
from dynconn.settings.recording import SLOWEST_RATE, VOLTS_PER_UNIT

_SEARCH_SECONDS, _SEARCH_AGAIN_AFTER, _CONNECT_SECONDS = 1.0, 2.0, 10.0
_LONGEST_READ = 20.0
_UNITS = {volts: unit for unit, volts in VOLTS_PER_UNIT.items()}


def _library() -> ModuleType:
    try:
        from mne_lsl import lsl
    except (ImportError, RuntimeError) as error:
        raise InputError(
            f"--lsl needs mne-lsl, which cannot be loaded ({error}). "
            "In dynconn's folder, run: pip install '.[live]'"
        ) from error
    return lsl


def find_stream(name: str | None) -> Any:
    """The stream of this name, or else the only one of type EEG. Waits until there is one."""
    lsl, told = _library(), None
    while True:
        seen = lsl.resolve_streams(_SEARCH_SECONDS)
        found = [s for s in seen if (s.name == name if name else s.stype.casefold() == "eeg")]
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(
                f"There are {len(found)} such streams: {listing(sorted(s.name for s in found))}. "
                "Give each a name of its own, and choose one with --lsl NAME."
            )
        if (others := sorted(stream.name for stream in seen)) != told:
            wanted, told = f"the stream '{name}'" if name else "a stream of type EEG", others
            print(f"Waiting for {wanted}. Other streams: {listing(others) or 'none'}.", flush=True)


class LslInlet:
    """`names` and `unit` replace what the stream says of its channels."""

    def __init__(self, stream: Any, names: list[str] | None, unit: str | None) -> None:
        self._lsl, self._overrides, self.remark = _library(), (names, unit), ""
        self._inlet, self.description = self._connect(stream)
        self._stream, self._heard = stream, time.monotonic()

    def read(self) -> tuple[np.ndarray, np.ndarray]:
        values, stamps = np.zeros((0, len(self.description.channels))), np.zeros(0)
        try:
            if self._inlet:
                values, stamps = self._inlet.pull_chunk(0.0, _LONGEST_READ * self._stream.sfreq)
        except RuntimeError:  # The sender is gone.
            self._inlet = None
        if len(stamps):
            self._heard, self.remark = time.monotonic(), ""
        elif time.monotonic() - self._heard > _SEARCH_AGAIN_AFTER:
            self._search_again()
            self._heard = time.monotonic()
        gains = np.array(self.description.gains or 1.0)
        return (values * gains).T, stamps.copy()  # mne-lsl reuses its buffers.

    def _search_again(self) -> None:
        for stream in self._lsl.resolve_streams(_SEARCH_SECONDS / 2, name=self.description.name):
            if self._inlet and stream.uid == self._stream.uid:
                return
            if stream.hostname != self._stream.hostname:  # Another person's headset.
                self.remark = f"A stream of its name from {stream.hostname} is not taken."
                continue
            try:
                inlet, description = self._connect(stream)
            except InputError:
                continue
            if description == self.description:
                self._inlet, self._stream = inlet, stream
                return
            self.remark = "It is back with other channels or another rate. Start dynconn live anew."

    def _connect(self, stream: Any) -> tuple[Any, Description]:
        if stream.sfreq < SLOWEST_RATE or stream.dtype == "string":
            raise InputError(
                f"The stream '{stream.name}' holds no regularly sampled numbers, so it is no EEG. "
                "Choose another with --lsl NAME."
            )
        # LSL's own recovery takes any sender with the same source id, from any computer.
        inlet = self._lsl.StreamInlet(stream, recover=False)
        try:
            inlet.open_stream(_CONNECT_SECONDS)
            return inlet, describe(inlet.get_sinfo(_CONNECT_SECONDS), *self._overrides)
        except (TimeoutError, RuntimeError) as error:
            raise InputError(
                f"The stream '{stream.name}' does not answer ({error}). Check its firewall."
            ) from error


def describe(stream: Any, names: list[str] | None, unit: str | None) -> Description:
    """What a stream says of itself. EEG without a unit is in µV, as LSL's convention has it."""
    count = stream.n_channels
    if names and len(names) != count:
        raise InputError(
            f"--names gives {len(names)} names, but the stream '{stream.name}' has {count} "
            "channels. Name every channel, in the stream's order."
        )

    def each(values: list[str | None] | None) -> list[str]:
        return [" ".join((value or "").split()) for value in [*(values or []), *[""] * count]][
            :count
        ]

    channels = distinct_labels(names or each(stream.get_channel_names()))
    kinds = [kind_of(kind).replace("stim", "misc") for kind in each(stream.get_channel_types())]
    units = [
        unit or _unit(text, name, stream.name, kind == "eeg" and not is_sensor(name))
        for name, kind, text in zip(channels, kinds, each(stream.get_channel_units()), strict=True)
    ]
    gains = tuple(_gain(text, stream.name) for text in each(_scaling_factors(stream)))
    return Description(stream.name, float(stream.sfreq), channels, kinds, units, gains)


def _unit(text: str, channel: str, stream: str, is_eeg: bool) -> str:
    volts = stream_volts(text)
    if is_eeg and not volts and text.casefold() not in ("", "none", "n/a"):
        raise InputError(
            f"The stream '{stream}' gives {channel} in '{text}', which is no known unit of "
            "voltage. Say what its numbers are with --unit."
        )
    return _UNITS[volts or 1e-6]


def _scaling_factors(stream: Any) -> list[str | None]:
    """Senders of whole numbers, such as Brain Products', say here what one count is worth."""
    factors, channel = [], stream.desc.child("channels").child("channel")
    while not channel.empty():
        factors.append(channel.child_value("scaling_factor"))
        channel = channel.next_sibling()
    return factors


def _gain(text: str, stream: str) -> float:
    with suppress(ValueError):
        if np.isfinite(gain := float(text.replace(",", ".") or 1)) and gain:
            return gain
    raise InputError(f"The stream '{stream}' has the scaling factor '{text}'. Correct its sender.")
