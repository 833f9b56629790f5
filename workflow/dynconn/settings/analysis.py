"""What the settings of every analysis have in common."""

from typing import ClassVar, Literal, Self

from dynconn.settings.base import Settings
from dynconn.settings.recording import Recording
from dynconn.settings.signal import Signal


class Analysis(Settings):
    """The settings of one analysis, in the module of its name under `settings/analyses`."""

    reads: ClassVar[Literal["epochs", "cleaned", "recordings"]] = "epochs"
    """Its input. One that reads the recordings itself writes its own `quality.tsv`."""
    pools_channels: ClassVar[bool] = True
    """Whether its group results from epochs stand on channels, which all subjects must share."""

    def default_band(self) -> tuple[float, float] | None:
        """The frequencies that it analyses where its `band` is not set; None for all or none."""
        return None

    def suited_to(self, recordings: list[Recording]) -> Self:
        """These settings with the defaults filled in that depend on what was recorded."""
        return self

    def check(self, recordings: list[Recording]) -> None:
        """Raise InputError if these recordings cannot serve. Runs before any job."""

    def check_signal(self, signal: Signal) -> None:
        """Raise InputError if a setting is impossible for such EEG, or a job cannot fit in memory.

        Runs before any job, on the files' headers. An explicit `band` is always checked.
        """
