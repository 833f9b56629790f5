"""Finds a Lab Streaming Layer stream, reads it, and finds it again when it returns."""

import time
from collections import Counter
from types import ModuleType
from typing import Any

import numpy as np
from pydantic import TypeAdapter, ValidationError

from dynconn.errors import InputError, listing
from dynconn.live.stream import Description
from dynconn.settings.recording import SLOWEST_RATE, Unit

_SEARCH_SECONDS, _SEARCH_AGAIN_AFTER, _CONNECT_SECONDS = 1.0, 2.0, 10.0
_LONGEST_READ = 20.0
# mne-lsl's own senders give the power of ten.
_EXPONENTS = {"0": "V", "-3": "mV", "-6": "uV", "-9": "nV"}
_OTHER_KINDS = ("ecg", "emg", "stim", "misc", "aux", "marker", "markers", "trigger")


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
        except RuntimeError:  # LSL gives up at once on a sender that has no source id.
            self._inlet = None
        if len(stamps):
            self._heard, self.remark = time.monotonic(), ""
        elif time.monotonic() - self._heard > _SEARCH_AGAIN_AFTER:
            self._search_again()
            self._heard = time.monotonic()
        return values.T.copy(), stamps.copy()  # mne-lsl reuses its buffers.

    def _search_again(self) -> None:
        """LSL itself reconnects only to a sender that keeps its source id and its format."""
        for stream in self._lsl.resolve_streams(_SEARCH_SECONDS / 2, name=self.description.name):
            if self._inlet and _identity(stream) == _identity(self._stream):
                return
            if stream.hostname != self._stream.hostname:  # Another person's headset.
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
        inlet = self._lsl.StreamInlet(stream)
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

    channels, uses = [], Counter[str]()
    for number, label in enumerate(names or each(stream.get_channel_names()), start=1):
        uses[label] += 1
        channels.append(
            f"{label}.{number}" if label and uses[label] > 1 else label or f"Ch{number}"
        )
    kinds = [kind.casefold() for kind in each(stream.get_channel_types())]
    kinds = ["misc" if k in _OTHER_KINDS else "eog" if k == "eog" else "eeg" for k in kinds]
    units = [unit or _unit(text) for text in each(stream.get_channel_units())]
    return Description(stream.name, float(stream.sfreq), channels, kinds, units)


def _unit(text: str) -> str:
    try:
        return TypeAdapter(Unit).validate_python(_EXPONENTS.get(text, text))
    except ValidationError:
        return "uV"


def _identity(stream: Any) -> tuple[Any, ...]:
    return stream.source_id or stream.uid, stream.n_channels, stream.sfreq, stream.dtype
