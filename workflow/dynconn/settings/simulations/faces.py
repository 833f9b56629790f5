"""Settings of the simulated face study."""

from pathlib import Path
from typing import Annotated

from pydantic import Field

from dynconn.settings.base import Count
from dynconn.settings.recording import Recording
from dynconn.settings.simulation import Simulation, bids_recording


class Faces(Simulation):
    """Positive, chimeric, negated and eyes-only faces; the last two couple the frontal lobe."""

    subjects: Count = 9
    """Number of subjects."""
    trials: Annotated[int, Field(ge=1)] = 24
    """Pictures of each kind per subject."""
    effect: Annotated[float, Field(ge=0)] = 1.0
    """Strength of the planted coupling; 0 plants none."""

    def recordings(self, root: Path, subject: str) -> list[Recording]:
        return [bids_recording(root, subject, "faces")]
