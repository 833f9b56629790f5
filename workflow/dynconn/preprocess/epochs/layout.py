"""The channels and the time span that all of a study's subjects have."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

Inventory = dict[str, Any]
"""What the epochs step found for one subject; see `steps.preprocess.epochs`."""


@dataclass(frozen=True)
class Layout:
    channels: frozenset[str]
    window: tuple[float, float]
    slack: float
    """Seconds by which the ends of equal epochs can differ, through their sampling rates."""

    @classmethod
    def shared_by(cls, inventories: Sequence[Inventory]) -> "Layout":
        starts, stops = zip(*(own["window"] for own in inventories), strict=True)
        steps = [own["seconds"] - (own["window"][1] - own["window"][0]) for own in inventories]
        channels = frozenset.intersection(*(frozenset(own["channels"]) for own in inventories))
        return cls(channels, (max(starts), min(stops)), 1.5 * max(steps))

    def shortens(self, window: Sequence[float]) -> bool:
        return max(self.window[0] - window[0], window[1] - self.window[1]) > self.slack

    def cuts(self, inventory: Inventory) -> bool:
        """Whether the subject has channels or time that others lack."""
        return set(inventory["channels"]) != self.channels or self.shortens(inventory["window"])
