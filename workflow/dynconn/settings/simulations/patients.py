"""Settings of the simulated patients with epilepsy."""

from pathlib import Path
from typing import Annotated

from pydantic import Field

from dynconn.settings.base import Count
from dynconn.settings.recording import Recording
from dynconn.settings.simulation import Simulation, bids_recording


class Patients(Simulation):
    """Clinical EEG with focal and generalised seizures among artefacts and benign rhythms."""

    subjects: Count = 3
    """Number of patients."""
    runs: Count = 1
    """Recordings per patient."""
    duration: Annotated[float, Field(ge=300, le=14400)] = 3600.0
    """Seconds per recording."""
    seizures_per_hour: Annotated[float, Field(ge=0, le=6)] = 2.0
    """How often seizures come. Real patients have far fewer."""
    sfreq: Annotated[int, Field(ge=100, le=1024)] = 128
    """Sampling rate in Hz."""

    def recordings(self, root: Path, subject: str) -> list[Recording]:
        return [
            bids_recording(root, subject, "szMonitoring", f"{run:02d}", ".edf")
            for run in range(1, self.runs + 1)
        ]
