"""Names and places electrodes: by the chosen montage, the file's own positions, or their names."""

from typing import NamedTuple

import mne
import numpy as np

from dynconn.errors import InputError, listing
from dynconn.io.eeg.notes import read_notes
from dynconn.io.electrodes.head_frame import Positions, can_be_checked
from dynconn.io.electrodes.montages import (
    STANDARD_MONTAGE,
    by_socket,
    montage_positions,
    moved_montage,
    onto_head,
    own_positions,
    standard_name,
    standard_twins,
)
from dynconn.io.electrodes.names import find_electrodes

_LEAST_OF_A_CAP = 0.6
_UNCHECKED = (
    "its electrode positions were not used, as they are too few or in an unknown frame, and no "
    "10-05 names can vouch for them; set `preprocess.montage`"
)


class Placed(NamedTuple):
    """Both by the channels' names in the file."""

    names: dict[str, str]
    positions: Positions
    """For all channels or for none."""
    moved: bool = False
    doubts: tuple[str, ...] = ()


def place_electrodes(
    candidates: list[str], info: mne.Info, montage: str | None, settled: bool
) -> Placed:
    """`settled` says that the user has listed the channels, so that none is in doubt."""
    if not candidates:
        return Placed({}, {})
    found = find_electrodes(candidates)
    if montage:
        return _by_montage(candidates, found.names, montage, settled)
    names = _standard_names(found.names, STANDARD_MONTAGE) if found.are_sites else {}
    own = _head_sized(info, candidates)
    doubts = []
    if len(own) > len(found.names) / 2:
        given = {names.get(name, name): place for name, place in own.items()}
        twins = standard_twins(given) if found.are_sites else {}
        if can_be_checked(given, twins, unknown := read_notes(info).unknown_frame):
            moved = onto_head(given, unknown)
            kept = {name: names.get(name, name) for name in own}
            extra = _positions({old: new for old, new in names.items() if old not in own})
            places = {old: (moved or given)[new] for old, new in kept.items()}
            return Placed(names | kept, extra | places, bool(moved))
        doubts = [] if names else [_UNCHECKED]
    if found.unclear and not settled:
        fate = "taken as EEG" if found.unclear[0] in found.names else "left out"
        doubts.append(
            f"the names {listing(found.unclear, 6)} do not say whether these are EEG, and they "
            f"were {fate}; list the EEG channels in `preprocess.channels`"
        )
    kept = names or {name: name for name in found.names}
    return Placed(kept, _positions(names), False, tuple(doubts))


def place_by_names(channels: list[str], montage: str | None) -> Placed:
    """Every one of these channels, placed if all have a known name."""
    names = _standard_names(channels, montage or STANDARD_MONTAGE)
    places = _positions(names, montage or STANDARD_MONTAGE) if len(names) == len(channels) else {}
    return Placed({name: names.get(name, name) for name in channels}, places)


def _by_montage(candidates: list[str], eeg: list[str], montage: str, settled: bool) -> Placed:
    names = max(_standard_names(candidates, montage), by_socket(candidates, montage), key=len)
    if len(names) <= len(eeg) / 2 and not (settled and len(names) > 1):
        raise InputError(
            f"most of its channels ({listing(eeg, 6)}) are not in the montage '{montage}'. "
            "Set `preprocess.montage` to the cap that was used."
        )
    cap, doubts = list(montage_positions(montage)), []
    # A 10-05 name means one place on any cap; A1 and E1 do not.
    is_numbered = not find_electrodes(cap).are_sites
    if is_numbered and len(names) < _LEAST_OF_A_CAP * len(cap):
        doubts.append(
            f"it has only {len(names)} of the {len(cap)} electrodes of '{montage}', and a smaller "
            "cap has the same names at other places; check `preprocess.montage`"
        )
    return Placed(names, _positions(names, montage), bool(moved_montage(montage)), tuple(doubts))


def _standard_names(channels: list[str], montage: str) -> dict[str, str]:
    names = {name: new for name in channels if (new := standard_name(name, montage))}
    pairs = {name: new.split("-") for name, new in names.items() if "-" in new}
    if len(pairs) > 2 and len({ends[1] for ends in pairs.values()}) == 1:
        names |= {name: ends[0] for name, ends in pairs.items()}  # One shared reference.
    return names


def _positions(names: dict[str, str], montage: str = STANDARD_MONTAGE) -> Positions:
    known = montage_positions(montage)
    return {
        name: known[new] if new in known else np.mean([known[end] for end in new.split("-")], 0)
        for name, new in names.items()
    }


def _head_sized(info: mne.Info, channels: list[str]) -> Positions:
    """The file's own positions, unless they are in another unit or all in one place."""
    own = {name: place for name, place in own_positions(info).items() if name in channels}
    points = np.reshape(list(own.values()), (-1, 3))
    return own if own and 0.02 < np.ptp(points, axis=0).max() < 0.4 else {}
