"""Chooses a file's scalp channels, with their names in results and their positions."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import mne
import numpy as np

from dynconn import limits
from dynconn.errors import InputError, listing
from dynconn.io.eeg.notes import Eeg, notes_of, read_notes
from dynconn.io.electrodes.montages import (
    STANDARD_MONTAGE,
    montage_positions,
    own_positions,
    standard_name,
)
from dynconn.io.electrodes.names import is_eye, is_sensor
from dynconn.io.electrodes.placing import Placed, place_by_names, place_electrodes


@dataclass(frozen=True)
class ChannelChoice:
    """The channels of a file that belong in a network."""

    names: dict[str, str]
    """Each kept channel's name in the file, and its name in results, in a fixed order."""
    positions: dict[str, np.ndarray]
    """Head coordinates in metres by result name, for all kept channels or for none."""
    eyes: list[str]
    left_out: dict[str, str]
    """Why each other channel is not used."""
    moved: bool = False
    """Whether the positions were given in another frame, and moved onto the template's head."""
    doubts: tuple[str, ...] = ()
    """What the file leaves unclear, each with the setting that settles it."""
    wanted: list[str] | None = None
    """`preprocess.channels` by result name. The other kept channels only serve to repair these."""

    @property
    def analysed(self) -> dict[str, str]:
        return {old: new for old, new in self.names.items() if new in (self.wanted or [new])}

    def note(self, eeg: Eeg) -> None:
        """Add what a user should know of this choice to the recording's notes."""
        if self.moved:
            reason = "electrode positions in another frame were moved onto the template head"
            notes_of(eeg).of_recording("corrected", reason)
        for doubt in self.doubts:
            notes_of(eeg).of_recording("suspect", doubt)


def is_bipolar(names: Sequence[str]) -> bool:
    return any("-" in (standard_name(name) or "") for name in names if "-" in name)


def choose_channels(
    info: mne.Info, montage: str | None = None, only: Sequence[str] | None = None
) -> ChannelChoice:
    """Sort a file's channels into scalp EEG, eye channels and the rest.

    The channels in `only` are EEG whatever their names, types and signals say.
    """
    kinds = dict(zip(info.ch_names, info.get_channel_types(), strict=True))
    eyes = [name for name, kind in kinds.items() if kind == "eog" or is_eye(name)]
    left_out = dict.fromkeys(eyes, "eye channel")
    for name, kind in kinds.items():
        if kind not in ("eeg", "csd") or is_sensor(name):
            left_out.setdefault(name, "not scalp EEG")
    left_out = read_notes(info).not_eeg | left_out
    candidates = [name for name in kinds if name not in left_out]
    if len(candidates) > limits.CHANNELS:
        raise InputError(
            f"it has {len(candidates):,} EEG channels, and the limit is {limits.CHANNELS:,}. "
            "Export only the channels that you need."
        )
    placed = place_electrodes(candidates, info, montage, settled=bool(only))
    found = {name: _in_file(name, info.ch_names, placed, montage) for name in only or []}
    named = [name for name in found.values() if name]
    if not set(named) <= set(placed.names):
        placed = _with_named(placed, named, montage)
    if not placed.names:
        raise InputError(
            f"it has no EEG channels among {listing(info.ch_names)}. List them in "
            "`preprocess.channels`."
        )
    choice = _each_once(placed, candidates, named, montage)
    reasons = {name: why for name, why in left_out.items() if name not in choice.names}
    wanted = [
        placed.names[own] if own else standard_name(name, montage or STANDARD_MONTAGE) or name
        for name, own in found.items()
    ]
    return replace(
        choice,
        eyes=[name for name in eyes if name not in choice.names],
        left_out=reasons | choice.left_out,
        doubts=placed.doubts,
        wanted=list(dict.fromkeys(wanted)) or None,
    )


def _in_file(name: str, present: list[str], placed: Placed, montage: str | None) -> str | None:
    """The file's channel that a name of `preprocess.channels` means."""
    if name in present:
        return name
    standard = standard_name(name, montage or STANDARD_MONTAGE) or name
    matches = [old for old, new in placed.names.items() if new == standard]
    matches += [old for old in present if old.casefold() == name.casefold()]
    matches += [old for old in present if standard_name(old) == standard]
    return next(iter(matches), None)


def _with_named(placed: Placed, named: list[str], montage: str | None) -> Placed:
    """Adds the channels that the user insists on. One without a position costs all theirs."""
    added = place_by_names([name for name in named if name not in placed.names], montage)
    names = placed.names | added.names
    if placed.positions and added.positions:
        return placed._replace(names=names, positions=placed.positions | added.positions)
    return added if not placed.names else Placed({name: names[name] for name in named}, {})


def _each_once(
    placed: Placed, candidates: list[str], named: list[str], montage: str | None
) -> ChannelChoice:
    names = placed.names
    unplaced = "no known scalp position" if placed.positions else "not named like the electrodes"
    left_out = {name: unplaced for name in candidates if name not in names}
    pairs = [name for name, new in names.items() if is_bipolar([new])]
    kept: dict[str, str] = {}
    for name in dict.fromkeys([*named, *names]):
        if name in pairs and len(pairs) < len(names) / 2 and name not in named:
            left_out[name] = "bipolar among referential channels"
        elif {names[name], "-".join(names[name].split("-")[::-1])} & set(kept.values()):
            left_out[name] = "repeats another channel"
        else:
            kept[name] = names[name]
    # A fixed order makes results independent of the order in the file.
    rank = {name: at for at, name in enumerate(montage_positions(montage or STANDARD_MONTAGE))}
    kept = dict(sorted(kept.items(), key=lambda pair: _order(pair[1], rank)))
    positions = {new: placed.positions[old] for old, new in kept.items() if placed.positions}
    return ChannelChoice(kept, positions, [], left_out, placed.moved)


def _order(name: str, rank: dict[str, int]) -> tuple[list[int], str]:
    digits_padded = re.sub(r"\d+", lambda digits: digits[0].zfill(6), name)
    return [rank.get(end, len(rank)) for end in name.split("-")], digits_padded


def channel_positions(info: mne.Info) -> np.ndarray:
    """Channel × 3 head coordinates in metres; NaN where unknown."""
    known = own_positions(info)
    return np.array([known.get(name, np.full(3, np.nan)) for name in info.ch_names])


def eeg_info(names: list[str], sfreq: float, positions: dict[str, np.ndarray]) -> mne.Info:
    """Measurement info for EEG channels, placed where `positions` has them."""
    info = mne.create_info(names, sfreq, "eeg")
    if positions:
        placed = {name: positions[name] for name in names}
        info.set_montage(mne.channels.make_dig_montage(placed, coord_frame="head"))
    return info
