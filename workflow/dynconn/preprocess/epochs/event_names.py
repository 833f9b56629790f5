"""Matches the event names in a config with those in the recordings."""

import re
from collections.abc import Collection, Iterable
from functools import cache
from unicodedata import normalize

from dynconn.errors import InputError, likely_typo


def closeness(name: str, event: str) -> int:
    """0 if a config's name does not mean this event, 1 if it is one of its tags, 2 if the whole.

    BrainVision writes `Stimulus/S  1`, and users write `S1`. Several tags mean only the event of
    that very name: `left/right` is no `right/left`, and `go/left` no `go/left/practice`.
    """
    wanted, own = _tags(name), _tags(event)
    return 2 if wanted == own else int(len(wanted) == 1 and wanted[0] in own)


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
    """Without spaces, and with EEGLAB's code `1.0` as `1`."""
    return re.sub(r"^(-?\d+)\.0$", r"\1", normalize("NFC", "".join(tag.split())))


def _digits(text: str) -> list[str]:
    return re.findall(r"\d+", text)
