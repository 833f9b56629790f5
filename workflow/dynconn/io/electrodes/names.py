"""What a channel's name says about its signal, alone and among the names beside it."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from dynconn.io.electrodes.montages import bare_name, standard_name

_EYE = re.compile(r"eog|^([lr]oc|[hv]eo[lrud]?|[lis]o[12])\b", re.IGNORECASE)
_TRIGGER = re.compile(r"marker|trig|event|^sti(m|\s*\d)|status|^mk$|^din\s*\d|^digital", re.I)
_BODY = (
    r"e[ckm]g|resp|s[ap]o2|co2|^h\.?r\.?$|heart|puls|pleth|ppg|gsr|^eda\b|temp|therm|flow|snor"
    r"|nasal|cannula|cpap|press|thor|chest|abd|effort|chin|^ment|submen|\bleg|^[lr]leg|tibi|^[lr]at\d?\b"
    r"|body|^pos(ition)?\b|^ibi$|^rr$|^bursts?$|^suppr|oxi|^ox\b"
)
_DEVICE = (
    r"^meg|aux|^sti|photic|^pho$|vns|^acc|gyro|^mag[xyz\W_]|^ergo|^dc\s*\d|light|sound|audio|^mic"
    r"|counter|index|packet|sample|time|^sync|interpolated|batt|validation|impedance|^elements$"
    r"|(^|[\W_])(cq|eq|hsi)([\W_]|$)|rawcq|quality|headband|optics|^(pow|pm|mot|mc|fe)\."
    r"|delta|theta|alpha|beta|gamma|attention|meditation|^(not used|unused|other|analog)\b"
)
_DUMMY = r"^(x|y|nd)$|^\$|^[\W\d]*-[\W\d]*$|^\W*$"
_SENSOR = re.compile("|".join((_BODY, _DEVICE, _DUMMY)), re.IGNORECASE)
_SPARE = re.compile(r"(x|exg?|bip|bp|in(put)?|pg|sp|adc|ai|misc|spare)(\s*channel)?[\W_]*\d+", re.I)
_SERIES = re.compile(r"(\D*?)\s*(\d+)(\D*)")

_FEWEST_SITES = 2
_WHOLE_MONTAGE = 8
_FEWEST_IN_SERIES = 3
# The first electrodes of a cap may have been dropped as bad.
_LATEST_START = 3


def is_eye(name: str) -> bool:
    return bool(_EYE.search(name))


def is_trigger(name: str) -> bool:
    return bool(_TRIGGER.search(name))


def is_sensor(name: str) -> bool:
    """Whether it names a signal of the body or the device, a trigger or a dummy."""
    unprefixed = re.sub(r"^(eeg|pol)[\s._:]+(?=\S)", "", name, flags=re.IGNORECASE)
    return is_trigger(unprefixed) or bool(_SENSOR.search(unprefixed))


class Electrodes(NamedTuple):
    names: list[str]
    are_sites: bool
    """Whether these are 10-05 sites, whose names give their positions."""
    unclear: list[str]
    """The channels that other evidence might have sorted the other way."""


def find_electrodes(names: Sequence[str]) -> Electrodes:
    """The scalp electrodes among channels that name no sensor.

    Spare inputs may outnumber the electrodes, so nothing here is a vote.
    """
    named = [name for name in names if not _SPARE.fullmatch(bare_name(name))]
    series = _numbered_series(named)
    cap = [name for members in series.values() for name in members]
    sites = [name for name in named if standard_name(name) and name not in cap]
    others = [name for name in named if name not in sites]
    # BioSemi and EGI caps keep their series where some electrodes were renamed.
    is_cap = len(sites) < _WHOLE_MONTAGE or not {("a", ""), ("e", "")}.isdisjoint(series)
    if is_cap and len(cap) >= max(_WHOLE_MONTAGE, len(sites) + 1):
        numbered = [name for name in named if name in sites or re.search(r"\d", name)]
        return Electrodes(numbered, False, cap if len(sites) >= _WHOLE_MONTAGE else [])
    if len(sites) >= _WHOLE_MONTAGE:  # Then a P1 beside P11 to P14 is no chance.
        sites = [name for name in named if standard_name(name)]
        others = [name for name in named if name not in sites]
    if len(sites) >= _FEWEST_SITES:
        return Electrodes(sites, True, others if len(others) >= len(sites) else [])
    if not others:
        return Electrodes(sites or list(names), bool(sites), [])
    labelled = [name for name in named if name in sites or name.lower().startswith("eeg")]
    if len(labelled) >= _FEWEST_SITES:
        return Electrodes(labelled, False, [])
    return Electrodes(named, False, [name for name in others if not re.search(r"\d", name)])


def _numbered_series(names: Sequence[str]) -> dict[tuple[str, str], list[str]]:
    """Runs such as C1 to C32 or 1L to 11L, in which C3 is a 10-05 name by chance alone."""
    series: dict[tuple[str, str], dict[str, int]] = defaultdict(dict)
    for name in names:
        if parts := _SERIES.fullmatch(re.sub(r"^\d-", "", bare_name(name).lower())):
            series[parts[1], parts[3]][name] = int(parts[2])
    return {
        key: list(numbers)
        for key, numbers in series.items()
        if min(numbers.values()) <= _LATEST_START
        and sum(not standard_name(name) for name in numbers) >= _FEWEST_IN_SERIES
    }
