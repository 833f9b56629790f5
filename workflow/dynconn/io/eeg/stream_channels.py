"""Channels as Lab Streaming Layer describes them, live or in an XDF file."""

from collections import Counter
from collections.abc import Iterable

from dynconn.settings.recording import volts_of

_KINDS = (
    dict.fromkeys(("stim", "marker", "markers", "trigger", "trg"), "stim")
    | dict.fromkeys(("ecg", "emg", "misc", "aux", "acc", "accelerometer", "counter"), "misc")
    | {"eog": "eog"}
)
# mne-lsl's own senders give the power of ten.
_EXPONENTS = {"0": "V", "-3": "mV", "-6": "uV", "-9": "nV"}


def distinct_labels(labels: Iterable[str]) -> list[str]:
    names, uses = [], Counter[str]()
    for number, label in enumerate((" ".join(label.split()) for label in labels), start=1):
        uses[label] += 1
        names.append(f"{label}.{number}" if label and uses[label] > 1 else label or f"Ch{number}")
    return names


def kind_of(written: str) -> str:
    """MNE's channel type."""
    return _KINDS.get(written.strip().casefold(), "eeg")


def stream_volts(unit: str) -> float | None:
    return volts_of(_EXPONENTS.get(unit.strip(), unit))
