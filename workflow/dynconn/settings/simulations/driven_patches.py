"""Settings of the simulated cortical fMRI with senders and receivers."""

from pathlib import Path
from typing import Annotated

from pydantic import Field

from dynconn.settings.base import Positive
from dynconn.settings.recording import Recording
from dynconn.settings.simulation import Simulation


class DrivenPatches(Simulation):
    """Surface fMRI at a TR of 1 s, in which three cortical patches each drive another."""

    duration: Positive = 400.0
    """Seconds per subject."""
    effect: Annotated[float, Field(ge=0)] = 1.0
    """Strength of the planted influence; 0 plants none."""

    def recordings(self, root: Path, subject: str) -> list[Recording]:
        name = f"sub-{subject}_task-rest_hemi-L_space-fsaverage3_bold.func.gii"
        return [Recording(subject=subject, bold=root / f"sub-{subject}/func" / name)]
