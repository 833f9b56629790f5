"""Settings of the simulated EEG–fMRI study."""

from pathlib import Path
from typing import Annotated

from pydantic import Field

from dynconn.settings.base import Count
from dynconn.settings.recording import Recording
from dynconn.settings.simulation import Simulation, bids_recording


class EegFmri(Simulation):
    """Rest in the scanner, with one shared, one EEG-only and one fMRI-only source."""

    subjects: Count = 2
    """Number of subjects."""
    duration: Annotated[float, Field(ge=60)] = 300.0
    """Seconds of scanning per subject, at a TR of 2 s."""
    shared: bool = True
    """With `false`, each modality has two sources of its own and none is shared."""
    artefact: Annotated[float, Field(ge=0)] = 200.0
    """The size of the scanner's gradient artefact in the EEG, in microvolts."""
    pulse: Annotated[float, Field(ge=0)] = 0.0
    """The size of the pulse artefact, in microvolts. With one, the EEG has an ECG channel."""

    def recordings(self, root: Path, subject: str) -> list[Recording]:
        name = f"sub-{subject}_task-rest_hemi-L_space-fsaverage4_bold.func.gii"
        bold = root / f"sub-{subject}" / "func" / name
        return [bids_recording(root, subject, "rest").model_copy(update={"bold": bold})]
