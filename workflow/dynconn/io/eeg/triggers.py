"""The triggers of the stimulus channels, and whether they or the annotations are the events."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

import mne
import numpy as np

from dynconn.io.eeg.notes import notes_of
from dynconn.io.eeg.trigger_codes import decode

# BioSemi keeps the amplifier's status above the 16 trigger bits.
_TRIGGER_BITS, _NEW_STRETCH = 2**16 - 1, 2**16
_BOUNDARY_CODE = -99
_MAIN_CHANNELS = ("STI 014", "STI101", "Status")
_ONE_LINE = re.compile(r"(d(in?|igital)?|sti)[\W_]*(channel )?\d+.*", re.IGNORECASE)
_TRIGGERS_PER_NOTE = 5
_MOST_REPEATS_OF_A_NOTE = 2
_VALUES_PER_READ = 2**22


class Triggers(NamedTuple):
    channel: str
    """The one with the most triggers."""
    onsets: np.ndarray
    """Seconds from the first sample."""
    codes: list[str]
    sfreq: float
    pauses: list[float]
    """Where the recording was stopped and resumed."""

    def count_marked(self, marks: Sequence[tuple[float, float, str]]) -> int:
        """How many triggers have one of these annotations at their own sample or the next."""
        times, slack = np.sort([onset for onset, _, _ in marks]), 1.5 / self.sfreq
        before, after = (np.searchsorted(times, self.onsets + edge) for edge in (-slack, slack))
        return int(np.count_nonzero(after > before))

    def outweigh(self, marks: Sequence[tuple[float, float, str]]) -> bool:
        """Whether these annotations are only stray notes: few, brief and apart from any trigger."""
        repeats = Counter(name for _, _, name in marks)
        return (
            _TRIGGERS_PER_NOTE * len(marks) <= len(self.codes)
            and all(count <= _MOST_REPEATS_OF_A_NOTE for count in repeats.values())
            and all(duration < 1 for _, duration, _ in marks)
            and not self.count_marked(marks)
        )


def read_triggers(
    raw: mne.io.BaseRaw, channel: str | None = None, named: Collection[str] = ()
) -> Triggers | None:
    """Those of `channel`, or else of all stimulus channels, in one pass over the file.

    The main channel's triggers are named by their codes, and the others' after their channel.
    A code that is `named` together with the port's resting level keeps that level.
    """
    kinds = zip(raw.ch_names, raw.get_channel_types(), strict=True)
    names = [channel] if channel else [name for name, kind in kinds if kind == "stim"]
    if not names:
        return None
    main = _main_channel(names)
    if main in _MAIN_CHANNELS:  # Neuromag's main channel is the sum of its others.
        names = [main, *(name for name in names if not re.match(r"STI\s*\d|Status$", name))]
    sfreq, found, pauses = raw.info["sfreq"], {}, []
    for name, (starts, levels) in _steps(raw, names).items():
        pauses += (_pauses(name, starts, levels, raw) / sfreq).tolist()
        levels = np.where(levels == _BOUNDARY_CODE, 0, levels)
        if levels.min() == -1:  # Brain Products' streams say so that there is no trigger.
            levels = levels.clip(0)
        levels &= _TRIGGER_BITS
        found[name] = decode(starts, levels, raw.n_times, sfreq)
        idle = int(np.bitwise_and.reduce(levels))
        if idle and found[name] and not any(code & idle for _, code in found[name]):
            reason = f"{name} rests at {idle}, which was taken as no part of its codes"
            notes_of(raw).of_recording("decoded", reason)
        rest = int(np.bincount(levels, np.diff(starts, append=raw.n_times)).argmax())
        if all(code != rest for _, code in found[name]):
            found[name] = [
                (sample, code ^ rest if str(code ^ rest) in named else code)
                for sample, code in found[name]
            ]
    summed = {sample for sample, _ in found.get(main or "", [])}
    events = sorted(
        (sample, _name(name, code, own) if name != main else str(code))
        for name, own in found.items()
        if name == main or not summed.issuperset(sample for sample, _ in own)
        for sample, code in own
    )
    onsets = np.array([sample for sample, _ in events]) / sfreq
    busiest = max(found, key=lambda name: len(found[name]))
    return Triggers(busiest, onsets, [name for _, name in events], sfreq, pauses)


def _main_channel(names: list[str]) -> str | None:
    ports = [name for name in names if re.search("trig|stim|marker|event|status", name, re.I)]
    ports = [name for name in ports if "hardware" not in name.lower()] or ports
    only = names if len(names) == 1 else []
    return next(iter([name for name in _MAIN_CHANNELS if name in names] + ports + only), None)


def _name(channel: str, code: int, own: list[tuple[int, int]]) -> str:
    is_line = (code == 1 or _ONE_LINE.fullmatch(channel)) and all(code == other for _, other in own)
    return channel if is_line else f"{channel}:{code}"


def _steps(raw: mne.io.BaseRaw, names: list[str]) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    """By channel, the samples at which its level changes, and the levels."""
    picks, size = [raw.ch_names.index(name) for name in names], _VALUES_PER_READ // len(names)
    starts: dict[str, list[np.ndarray]] = {name: [] for name in names}
    values: dict[str, list[np.ndarray]] = {name: [] for name in names}
    for first in range(0, raw.n_times, size):
        piece = np.nan_to_num(raw.get_data(picks, first, first + size), posinf=0, neginf=0)
        for name, signal in zip(names, piece, strict=True):
            changes = np.flatnonzero(np.diff(signal, prepend=np.inf))
            starts[name].append(first + changes)
            values[name].append(signal[changes])
    steps = {}
    for name in names:
        numbers = np.concatenate(values[name]) / notes_of(raw).volts_per_number.get(name, 1.0)
        levels = _levels(numbers, raw.n_times)
        changes = np.flatnonzero(np.diff(levels, prepend=levels[0] + 1))
        steps[name] = np.concatenate(starts[name])[changes], levels[changes]
    return steps


def _levels(numbers: np.ndarray, n_times: int) -> np.ndarray:
    if len(numbers) > n_times / 2:  # An analogue line, such as a photodiode, is on or off.
        is_high = numbers > (numbers.min() + numbers.max()) / 2
        return (is_high != (is_high.mean() > 0.5)).astype(np.int64)
    if 0 < np.abs(numbers).max() < 0.1:  # Codes that were saved as microvolts.
        numbers = numbers * 1e6
    return np.round(np.clip(numbers, -(2**31), 2**31)).astype(np.int64)


def _pauses(name: str, starts: np.ndarray, levels: np.ndarray, raw: mne.io.BaseRaw) -> np.ndarray:
    marked = starts[levels == _BOUNDARY_CODE]
    if name != "Status":
        return marked
    is_new = (levels > 0) & (levels & _NEW_STRETCH > 0)
    resumed = starts[1:][is_new[1:] & ~is_new[:-1]]
    # Another maker's `Status` may use that bit otherwise.
    return np.union1d(marked, resumed if len(resumed) < raw.duration / 2 else [])
