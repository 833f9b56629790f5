"""Settings of the simulated flanker study."""

from pathlib import Path
from typing import Annotated

from pydantic import Field

from dynconn.settings.base import Count
from dynconn.settings.recording import Recording
from dynconn.settings.simulation import Simulation, bids_recording


class Flanker(Simulation):
    """A flanker task in which frontal theta sources couple, at a lag, after each error."""

    subjects: Count = 12
    """Number of subjects."""
    trials: Annotated[int, Field(ge=4)] = 40
    """Responses of each kind, error and correct, per subject."""
    effect: Annotated[float, Field(ge=0)] = 1.0
    """Strength of the planted network; 0 plants none."""
    tones: Annotated[int, Field(ge=0)] = 0
    """Events `tone` per subject. Each evokes a response in one source, and couples nothing."""
    groups: bool = False
    """Make every second subject `anxious`, with twice the `effect`, and the others `calm`. All
    have an `age`, on which nothing depends."""

    def recordings(self, root: Path, subject: str) -> list[Recording]:
        group = ("calm", "anxious")[self._is_anxious(subject)] if self.groups else None
        return [bids_recording(root, subject, "flanker").model_copy(update={"group": group})]

    def traits(self, subject: str) -> dict[str, float | str]:
        return {"age": 19 + int(subject) * 7 % 17}

    def effect_of(self, subject: str) -> float:
        return self.effect * (1 + self._is_anxious(subject))

    def _is_anxious(self, subject: str) -> bool:
        return self.groups and int(subject) % 2 == 0
