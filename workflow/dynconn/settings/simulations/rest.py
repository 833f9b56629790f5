"""Settings of the simulated resting study."""

from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from dynconn.settings.base import Count, Several
from dynconn.settings.recording import Recording
from dynconn.settings.simulation import Simulation, bids_recording


class Rest(Simulation):
    """Continuous EEG in blocks of 15 to 40 s, on a background that drifts."""

    subjects: Count = 2
    """Number of subjects."""
    tasks: Several[Literal["eyes", "senses"]] = ["eyes", "senses"]
    """One recording each. In `eyes` they open and close; `senses` has visual and auditory blocks
    between rests."""
    duration: Annotated[float, Field(ge=10)] = 180.0
    """Seconds per recording."""
    effect: Annotated[float, Field(ge=0)] = 1.0
    """How much the states differ; with 0 they are alike."""

    def recordings(self, root: Path, subject: str) -> list[Recording]:
        return [
            bids_recording(root, subject, task).model_copy(update={"name": task})
            for task in self.tasks
        ]
