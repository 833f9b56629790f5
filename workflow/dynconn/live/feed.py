"""What a replay and a stream have in common."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol

import mne
import numpy as np

from dynconn.io.eeg.events import Event

Span = tuple[float, float]
"""Start and stop, in seconds from the first sample."""


@dataclass(frozen=True)
class Origin:
    """Where the packets come from, and what their rows are."""

    kind: Literal["simulated", "replay", "stream"]
    title: str
    received: dict[str, str | None]
    """The unit of each channel that arrives, by its own name; None unless it is a voltage."""
    raw: mne.Info
    clean: mne.Info
    marks: Sequence[Event] = ()
    """A file's own events, or a simulation's planted truth."""


class Packet(NamedTuple):
    """The same stretch of time three times over, each as channel × sample."""

    received: np.ndarray
    """All channels as they arrived, for the recorder."""
    raw: np.ndarray
    """The scalp channels in volts, with NaN for lost samples, for the seizure detectors."""
    clean: np.ndarray
    """Filtered and finite volts, for all else."""
    bad: list[Span]
    """The stretches that begin here and must raise no transition alarm."""
    arrived: float
    """When the last sample came in, in seconds since 1970."""
    silent: bool = False
    """Whether the signal has been gone for so long that the transition scores start anew."""
    after_gap: bool = False


class Feed(Protocol):
    origin: Origin

    def pull(self) -> list[Packet]:
        """What has arrived since the last call. It does not wait for more."""

    def interruption(self) -> tuple[str, str] | None:
        """`stopped` or `ended` with a sentence for the page, while no samples are coming."""
