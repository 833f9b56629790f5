"""Settings of the contrast analysis."""

from typing import Annotated, Literal

from pydantic import Field

from dynconn.errors import InputError
from dynconn.settings.base import Analysis, Band, Interval, Level, Settings, Several
from dynconn.settings.signal import Signal

Measure = Literal["correlation", "covariance", "coherence", "plv", "pli", "heat_kernel"]
Distance = Literal[
    "matrix",
    "hamming",
    "log_euclidean",
    "riemannian",
    "spectral",
    "spanning_tree",
    "feature",
    "crv",
]
PHASE_BAND = (8.0, 13.0)


class NetworkSettings(Settings):
    measure: Measure = "correlation"
    """How the tie between two channels is measured, over time within each trial."""
    band: Band | None = None
    """The frequencies to use, in Hz. Default: 8 to 13 for `coherence`, `plv` and `pli`, and all
    that cleaning left for the others. Where `preprocess.band` removes 8 to 13, the nearest rhythm
    that passes takes its place."""
    window: Interval | None = None
    """The seconds of each epoch to use. Default: from the event to the end."""
    average_first: bool = False
    """Take the network of the average response, rather than the average of the trials' networks."""
    equalize: bool = True
    """Use equally many trials in all of a subject's conditions, so that their networks are equally
    noisy."""


class ComparisonSettings(Settings):
    distances: Several[Distance] = [
        "matrix",
        "hamming",
        "log_euclidean",
        "riemannian",
        "spectral",
        "spanning_tree",
        "feature",
        "crv",
    ]
    """Distances between networks. The report leads with the first."""
    spectral_order: Annotated[float, Field(ge=1)] = 2.0
    """`spectral`: p of the ℓp distance between eigenvalues."""
    permutations: Annotated[int, Field(ge=19)] = 4999
    """Permutations behind each p-value; all are tried where there are fewer."""
    alpha: Level = 0.05
    """The significance level, after correction."""


class ContrastSettings(ComparisonSettings, NetworkSettings, Analysis):
    """Whether conditions or groups differ in their networks."""

    def default_band(self) -> tuple[float, float] | None:
        of_phase = self.measure in ("coherence", "plv", "pli")
        return PHASE_BAND if of_phase and not self.band else None

    def check_signal(self, signal: Signal) -> None:
        if (
            self.window
            and self.window[1] - self.window[0] > signal.epoch_seconds + 3 / signal.sfreq
        ):
            raise InputError(
                f"`contrast.window` is longer than the epochs' {signal.epoch_seconds:.3g} s. "
                "Narrow it, or widen `epochs.window`."
            )
