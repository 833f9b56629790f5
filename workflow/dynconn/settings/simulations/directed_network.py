"""Settings of the simulated network of fMRI regions."""

from pathlib import Path
from typing import Annotated

from pydantic import Field

from dynconn.settings.base import Positive
from dynconn.settings.recording import Recording
from dynconn.settings.simulation import Simulation

TR = 1.0


class DirectedNetwork(Simulation):
    """Region series in which each region is driven by two others on average, at a TR of 1 s."""

    regions: Annotated[int, Field(ge=2)] = 50
    """Number of regions."""
    duration: Positive = 300.0
    """Seconds per subject."""
    effect: Annotated[float, Field(ge=0)] = 1.0
    """Strength of the planted edges, which all subjects share; 0 plants none."""

    def recordings(self, root: Path, subject: str) -> list[Recording]:
        table = root / f"sub-{subject}/func/sub-{subject}_task-rest_timeseries.tsv"
        return [Recording(subject=subject, bold=table, tr=TR)]
