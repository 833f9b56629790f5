"""Channel names as labs write them, matched to standard names and positions."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import mne
import numpy as np

from dynconn import limits
from dynconn.errors import InputError, suggestion
from dynconn.io.eeg.head_frame import moved_onto_head

STANDARD_MONTAGE = "fsaverage_1005"
_OLD_NAMES = {"t3": "T7", "t4": "T8", "t5": "P7", "t6": "P8"}
_PREFIX = re.compile(r"^(eeg|pol|raw)[\s._:-]*", re.IGNORECASE)
_REFERENCE = re.compile(r"[\s_-]+(ref|le|ar|avg?|av|car|cs2|[am][12]|a1a2|org)$", re.IGNORECASE)
_UNIT = re.compile(r"[\s_]*[(\[]?[uµμm]V[)\]]?$", re.IGNORECASE)
_COPY_NUMBER = re.compile(r"(?<=\w)(-\d{1,2}|\.\d)$")
_EYE = re.compile(r"eog|^([lr]oc|[hv]eo[lrud]?|[lis]o[12])\b", re.IGNORECASE)
_NOT_SCALP = re.compile(
    r"e[ckm]g|aux|trig|status|^sti|marker|^mk$|resp|spo2|^hr$|pulse|photic|vns|gsr|temp|^acc|gyro"
    r"|^exg|^ergo|^dc\d|^(x|y|nd)$|^[\W\d]*-[\W\d]*$|^\W*$",
    re.IGNORECASE,
)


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


@cache
def montage_positions(montage: str = STANDARD_MONTAGE) -> dict[str, np.ndarray]:
    """Head coordinates, in metres, of a built-in montage or a file of positions."""
    return _moved_montage(montage) or _read_montage(montage)


@cache
def _moved_montage(montage: str) -> dict[str, np.ndarray] | None:
    return None if montage == STANDARD_MONTAGE else _onto_head(_read_montage(montage))


def _onto_head(given: dict[str, np.ndarray]) -> dict[str, np.ndarray] | None:
    known = montage_positions()
    twins = {name: known[new] for name in given if (new := standard_name(name) or "") in known}
    return moved_onto_head(given, twins, known)


@cache
def _read_montage(montage: str) -> dict[str, np.ndarray]:
    built_in = mne.channels.get_builtin_montages()
    if montage in built_in:
        layout = mne.channels.make_standard_montage(montage)
    elif Path(montage).is_file():
        try:
            layout = mne.channels.read_custom_montage(montage)
        except Exception as error:
            raise InputError(f"{montage} cannot be read as positions ({error}).") from error
    else:
        hint = suggestion(montage, built_in)
        raise InputError(f"`preprocess.montage`: '{montage}' is no montage and no file. {hint}")
    return _own_positions(mne.create_info(layout.ch_names, 1.0, "eeg").set_montage(layout))


@cache
def _spellings(montage: str) -> dict[str, str]:
    names = {name.lower(): name for name in montage_positions(montage)}
    return names | {old: new for old, new in _OLD_NAMES.items() if new in names.values()}


def standard_name(name: str, montage: str = STANDARD_MONTAGE) -> str | None:
    """`EEG FP1-REF` gives `Fp1`, `T3` gives `T7`, `FP1-F7` gives `Fp1-F7`; None if unknown."""
    spellings = _spellings(montage)
    if name.lower() in spellings:
        return spellings[name.lower()]
    bare = name.strip(" .")
    for addition in (_PREFIX, _UNIT, _COPY_NUMBER, _REFERENCE):
        bare = addition.sub("", bare)
    # CHB-MIT spells O1 with a zero in places.
    ends = [re.sub(r"^0(?=[12z]$)", "o", end.strip(" .")) for end in bare.lower().split("-")]
    if len(ends) <= 2 and all(end in spellings for end in ends):
        return "-".join(spellings[end] for end in ends)
    return None


def is_bipolar(names: Sequence[str]) -> bool:
    return any("-" in (standard_name(name) or "") for name in names if "-" in name)


def choose_channels(info: mne.Info, montage: str | None = None) -> ChannelChoice:
    """Sort a file's channels into scalp EEG, eye channels and the rest."""
    kinds = dict(zip(info.ch_names, info.get_channel_types(), strict=True))
    eyes = [name for name, kind in kinds.items() if kind == "eog" or _EYE.search(name)]
    left_out = dict.fromkeys(eyes, "eye channel")
    for name, kind in kinds.items():
        if kind not in ("eeg", "csd") or _NOT_SCALP.search(name):
            left_out.setdefault(name, "not scalp EEG")
    candidates = [name for name in kinds if name not in left_out]
    if not candidates:
        raise InputError("it has no EEG channels. Check the channels' names and types.")
    if len(candidates) > limits.CHANNELS:
        raise InputError(
            f"it has {len(candidates):,} EEG channels, and the limit is {limits.CHANNELS:,}. "
            "Export only the channels that you need."
        )

    own = {} if montage else _head_sized_positions(info)
    names, places = _match(candidates, own, montage)
    pairs = [name for name, new in names.items() if is_bipolar([new])]
    kept: dict[str, str] = {}
    for name in candidates:
        if name not in names:
            left_out[name] = "no known scalp position"
        elif name in pairs and len(pairs) < len(names) / 2:
            left_out[name] = "bipolar among referential channels"
        elif {names[name], "-".join(names[name].split("-")[::-1])} & set(kept.values()):
            left_out[name] = "repeats another channel"
        else:
            kept[name] = names[name]
    # A fixed order makes results independent of the order in the file.
    rank = {
        name: index for index, name in enumerate(montage_positions(montage or STANDARD_MONTAGE))
    }
    kept = dict(sorted(kept.items(), key=lambda pair: _order(pair[1], rank)))
    positions = {new: places[old] for old, new in kept.items() if places}
    if places is own and (moved := _onto_head(positions)):
        return ChannelChoice(kept, moved, eyes, left_out, moved=True)
    return ChannelChoice(kept, positions, eyes, left_out, bool(montage and _moved_montage(montage)))


def _match(
    candidates: list[str], own: dict[str, np.ndarray], montage: str | None
) -> tuple[dict[str, str], dict[str, np.ndarray]]:
    """Result names and positions, by the file's names, of the channels that can be placed."""
    layout = montage or STANDARD_MONTAGE
    names = {name: new for name in candidates if (new := standard_name(name, layout))}
    # A few chance matches, such as C3 among BioSemi's A1 to D32, prove nothing.
    if len(names) <= len(candidates) / 2:
        if montage:
            raise InputError(
                f"most of its channels are not in the montage '{montage}'. "
                "Set `preprocess.montage` to the cap that was used."
            )
        names = {}
    pairs = {name: new.split("-") for name, new in names.items() if "-" in new}
    if len(pairs) > 2 and len({ends[1] for ends in pairs.values()}) == 1:
        names |= {name: ends[0] for name, ends in pairs.items()}  # One shared reference.
    placed = [name for name in candidates if name in own]
    if len(placed) > len(candidates) / 2 and len(placed) >= len(names):
        return {name: names.get(name, name) for name in placed}, own
    if not names:
        return {name: name for name in candidates}, {}
    known = montage_positions(layout)
    return names, {
        name: known[new] if new in known else np.mean([known[end] for end in new.split("-")], 0)
        for name, new in names.items()
    }


def _order(name: str, rank: dict[str, int]) -> tuple[list[int], str]:
    digits_padded = re.sub(r"\d+", lambda digits: digits[0].zfill(6), name)
    return [rank.get(end, len(rank)) for end in name.split("-")], digits_padded


def _own_positions(info: mne.Info) -> dict[str, np.ndarray]:
    places = {channel["ch_name"]: channel["loc"][:3].copy() for channel in info["chs"]}
    return {name: xyz for name, xyz in places.items() if np.isfinite(xyz).all() and xyz.any()}


def _head_sized_positions(info: mne.Info) -> dict[str, np.ndarray]:
    """The file's own positions, unless they are in another unit or all in one place."""
    own = _own_positions(info)
    points = np.reshape(list(own.values()), (-1, 3))
    return own if own and 0.02 < np.ptp(points, axis=0).max() < 0.4 else {}


def channel_positions(info: mne.Info) -> np.ndarray:
    """Channel × 3 head coordinates in metres; NaN where unknown."""
    known = _own_positions(info)
    return np.array([known.get(name, np.full(3, np.nan)) for name in info.ch_names])


def eeg_info(names: list[str], sfreq: float, positions: dict[str, np.ndarray]) -> mne.Info:
    """Measurement info for EEG channels, placed where `positions` has them."""
    info = mne.create_info(names, sfreq, "eeg")
    if positions:
        placed = {name: positions[name] for name in names}
        info.set_montage(mne.channels.make_dig_montage(placed, coord_frame="head"))
    return info
