"""Settings of the simulated study of evoked responses."""

from pathlib import Path
from typing import Annotated

from pydantic import Field

from dynconn.settings.base import Count
from dynconn.settings.recording import Recording
from dynconn.settings.simulation import Simulation


class Evoked(Simulation):
    """Responses of known cortical dipoles to a touch and to a picture, in 64-channel epochs."""

    subjects: Count = 3
    """Number of subjects."""
    trials: Annotated[int, Field(ge=5)] = 60
    """Trials per condition and subject."""
    effect: Annotated[float, Field(ge=0)] = 1.0
    """Strength of the planted responses; 0 plants none."""

    def recordings(self, root: Path, subject: str) -> list[Recording]:
        return [Recording(subject=subject, path=root / f"sub-{subject}/sub-{subject}-epo.fif")]
