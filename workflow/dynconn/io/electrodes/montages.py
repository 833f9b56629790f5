"""Caps with their positions, and the electrode that a channel's name means."""

import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import mne
import numpy as np

from dynconn.errors import InputError, suggestion
from dynconn.io.electrodes.head_frame import Positions, moved_onto_head

STANDARD_MONTAGE = "fsaverage_1005"
_OLD_NAMES = {"t3": "T7", "t4": "T8", "t5": "P7", "t6": "P8"}
_PREFIX = re.compile(r"^(eeg|pol|raw)[\s._:-]*", re.IGNORECASE)
_REFERENCE = re.compile(r"[\s_-]+(ref|le|ar|avg?|av|car|cs2|[am][12]|a1a2|org)$", re.IGNORECASE)
_UNIT = re.compile(r"[\s_]*[(\[]?[uµμm]V[)\]]?$", re.IGNORECASE)
_COPY_NUMBER = re.compile(r"(?<=\w)(-\d{1,2}|\.\d)$")
_NUMBERED = re.compile(r"(?:e|eeg|ch|chan|channel)?[\s_-]*0*(\d+)", re.IGNORECASE)
_BIOSEMI_BANK = re.compile(r"(?:1-)?([AB])(\d+)")


@cache
def montage_positions(montage: str = STANDARD_MONTAGE) -> dict[str, np.ndarray]:
    """Head coordinates, in metres, of a built-in montage or a file of positions."""
    return moved_montage(montage) or _read_montage(montage)


@cache
def moved_montage(montage: str) -> Positions | None:
    return None if montage == STANDARD_MONTAGE else onto_head(_read_montage(montage))


def onto_head(given: Positions, unknown_frame: bool = False) -> Positions | None:
    """The positions moved onto the template's head; None if they are on it already."""
    return moved_onto_head(given, standard_twins(given), montage_positions(), unknown_frame)


def standard_twins(given: Positions) -> Positions:
    """The template's position of each channel that has a 10-05 name."""
    known = montage_positions()
    return {name: known[new] for name in given if (new := standard_name(name) or "") in known}


@cache
def _read_montage(montage: str) -> Positions:
    built_in = mne.channels.get_builtin_montages()
    # MNE has renamed `standard_1020` and its like.
    if (name := re.sub("^standard_", "colin27_", montage)) in built_in:
        layout = mne.channels.make_standard_montage(name)
    elif Path(montage).is_file():
        try:
            layout = _read_montage_file(Path(montage))
        except Exception as error:
            raise InputError(f"{montage} cannot be read as positions ({error}).") from error
    else:
        hint = suggestion(montage, built_in)
        raise InputError(f"`preprocess.montage`: '{montage}' is no montage and no file. {hint}")
    return own_positions(mne.create_info(layout.ch_names, 1.0, "eeg").set_montage(layout))


def _read_montage_file(path: Path) -> mne.channels.DigMontage:
    readers = {".fif": mne.channels.read_dig_fif, ".bvct": mne.channels.read_dig_captrak}
    return readers.get(path.suffix.lower(), mne.channels.read_custom_montage)(path)


def own_positions(info: mne.Info) -> Positions:
    places = {channel["ch_name"]: channel["loc"][:3].copy() for channel in info["chs"]}
    return {name: xyz for name, xyz in places.items() if np.isfinite(xyz).all() and xyz.any()}


@cache
def _spellings(montage: str) -> dict[str, str]:
    names = {name.lower(): name for name in montage_positions(montage)}
    return names | {old: new for old, new in _OLD_NAMES.items() if new in names.values()}


def bare_name(name: str) -> str:
    """Without the type before it and the unit, copy number or reference after it."""
    bare = name.strip(" .")
    for addition in (_PREFIX, _UNIT, _COPY_NUMBER, _REFERENCE):
        bare = addition.sub("", bare)
    return bare


def standard_name(name: str, montage: str = STANDARD_MONTAGE) -> str | None:
    """`EEG FP1-REF` gives `Fp1`, `T3` gives `T7`, `FP1-F7` gives `Fp1-F7`; None if unknown."""
    spellings = _spellings(montage)
    if name.lower() in spellings:
        return spellings[name.lower()]
    # CHB-MIT spells O1 with a zero in places.
    ends = [end.strip(" .") for end in re.split("[-:]", bare_name(name).lower())]
    ends = [re.sub(r"^0(?=[12z]$)", "o", end) for end in ends]
    if len(ends) == 2 and ends[1] in ("a1", "a2", "m1", "m2"):
        del ends[1]
    if len(ends) <= 2 and all(end in spellings for end in ends):
        return "-".join(spellings[end] for end in ends)
    return None


def by_socket(names: Sequence[str], montage: str) -> dict[str, str]:
    """The montage's electrode for each channel that is named after its amplifier's input."""
    electrodes = list(montage_positions(montage))
    if montage in ("biosemi16", "biosemi32", "biosemi64"):
        banks = {name: own for name in names if (own := _BIOSEMI_BANK.fullmatch(name))}
        numbers = {name: 32 * "AB".index(own[1]) + int(own[2]) for name, own in banks.items()}
        sockets = dict(enumerate(electrodes, start=1))
    else:
        numbers = {name: int(own[1]) for name in names if (own := _NUMBERED.fullmatch(name))}
        sockets = {int(own[1]): name for name in electrodes if (own := _NUMBERED.fullmatch(name))}
        if len(sockets) == len(electrodes) - 1:  # EGI's last electrode is the vertex.
            sockets.setdefault(len(electrodes), electrodes[-1])
    if 0 in numbers.values():  # Counted from zero, so every electrode would be its neighbour.
        return {}
    return {name: sockets[number] for name, number in numbers.items() if number in sockets}
