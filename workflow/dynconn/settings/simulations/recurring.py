"""Settings of the simulated study of recurring states."""

from pathlib import Path
from typing import Annotated

from pydantic import Field

from dynconn.settings.base import Count
from dynconn.settings.recording import Recording
from dynconn.settings.simulation import Simulation

DWELL = {"rest": 15.0, "task": 5.0}
"""The mean seconds of a visit, by condition."""


class Recurring(Simulation):
    """States in which two sources couple. Visits last 15 s at rest and 5 s in the task."""

    subjects: Count = 8
    """Number of subjects."""
    states: Annotated[int, Field(ge=2, le=8)] = 3
    """Number of planted states."""
    duration: Annotated[float, Field(ge=10)] = 60.0
    """Seconds in each condition."""
    effect: Annotated[float, Field(ge=0)] = 1.0
    """The sources' amplitude, as a multiple of a channel's background; 0 plants none."""

    def recordings(self, root: Path, subject: str) -> list[Recording]:
        folder = root / f"sub-{subject}"
        return [
            Recording(subject=subject, condition=name, name=name, path=folder / f"{name}_eeg.fif")
            for name in DWELL
        ]
