"""Matches the event names in a config with those in the recordings."""

import re
from collections.abc import Collection, Iterable
from functools import cache
from unicodedata import normalize

from dynconn.errors import InputError, likely_typo

_IDLE_INPUTS = 0xFF00


def closeness(name: str, event: str) -> int:
    """0 if a config's name does not mean this event, and more the more of it the name says.

    BrainVision writes `Stimulus/S  1`, and users write `S1`. In MNE's style, `left` and
    `left/target` both mean `target/left`.
    """
    wanted, own = _tags(name), _tags(event)
    if wanted == own:
        return len(own) + 1
    return len(wanted) if set(wanted) <= set(own) else 0


def absent_events(named: Collection[str], recorded: Iterable[str]) -> list[str]:
    """The named events that no recording has. One that looks like a typo is refused.

    A list of codes often holds some that never occurred, so absence alone is no fault.
    """
    events = sorted(set(recorded))
    unused = [event for event in events if not any(closeness(name, event) for name in named)]
    absent = [name for name in named if not any(closeness(name, event) for event in events)]
    for name in absent:
        if meant := likely_typo(name, (own for own in unused if _digits(own) == _digits(name))):
            raise InputError(
                f"`epochs.conditions` names the event '{name}', which no recording has. "
                f"Did you mean '{meant}'? If not, take it out."
            )
    return absent


def near_misses(named: Collection[str], recorded: Iterable[str]) -> dict[str, str]:
    """Events in no condition that differ from a named one only by case or punctuation."""

    def letters(name: str) -> str:
        return normalize("NFKC", name).casefold().strip(" .,;:!*")

    return {
        event: name
        for event in sorted(set(recorded))
        if not any(closeness(name, event) for name in named)
        for name in named
        if closeness(letters(name), letters(event))
    }


@cache
def _tags(text: str) -> tuple[str, ...]:
    return tuple(map(_plain, text.split("/")))


def _plain(tag: str) -> str:
    """Without spaces, with EEGLAB's code `1.0` as `1`, and BioSemi's 65281 as well."""
    plain = re.sub(r"^(-?\d+)\.0$", r"\1", normalize("NFC", "".join(tag.split())))
    is_raised = re.fullmatch("65[2-5][0-9][0-9]", plain) and 0 < int(plain) - _IDLE_INPUTS < 256
    return str(int(plain) - _IDLE_INPUTS) if is_raised else plain


def _digits(text: str) -> list[str]:
    return re.findall(r"\d+", text)
