"""Matches the event names in a config with those in the recordings."""

import re
from collections.abc import Collection, Iterable

from dynconn.errors import InputError, likely_typo
from dynconn.settings.epochs import CuttingSettings


def condition_of(event: str, settings: CuttingSettings) -> str | None:
    if settings.conditions is None:
        return event
    for spelling in _spellings(event):
        for condition, names in settings.conditions.items():
            if spelling in map(_plain, names):
                return condition
    return None


def absent_events(named: Collection[str], recorded: Iterable[str]) -> list[str]:
    """The named events that no recording has. One that looks like a typo is refused.

    A list of codes often holds some that never occurred, so absence alone is no fault.
    """
    spellings = {event: set(_spellings(event)) for event in sorted(set(recorded))}
    unused = [event for event, own in spellings.items() if own.isdisjoint(map(_plain, named))]
    absent = [name for name in named if not any(_plain(name) in own for own in spellings.values())]
    for name in absent:
        if meant := likely_typo(name, (own for own in unused if _digits(own) == _digits(name))):
            raise InputError(
                f"`epochs.conditions` names the event '{name}', which no recording has. "
                f"Did you mean '{meant}'? If not, take it out."
            )
    return absent


def _spellings(event: str) -> list[str]:
    """BrainVision writes `Stimulus/S  1`; users write `S 1` or `S1`."""
    return [_plain(text) for text in (event, *event.split("/"))]


def _plain(text: str) -> str:
    """Without spaces, and with EEGLAB's code `1.0` as `1`."""
    return re.sub(r"^(-?\d+)\.0$", r"\1", "".join(text.split()))


def _digits(text: str) -> list[str]:
    return re.findall(r"\d+", text)
