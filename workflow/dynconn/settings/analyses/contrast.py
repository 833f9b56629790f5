"""Settings of the contrast analysis."""

from typing import Annotated, Literal, get_args

from pydantic import Field

from dynconn.errors import InputError
from dynconn.methods.connectivity.measures import MEASURES
from dynconn.settings.analysis import Analysis
from dynconn.settings.bands import Bands, band_label, require_one_way
from dynconn.settings.base import Band, Interval, Level, Settings, Several
from dynconn.settings.measure import Measure
from dynconn.settings.recording import Recording
from dynconn.settings.signal import Signal
from dynconn.settings.space import SpaceSettings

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


class MeasureSettings(Settings):
    measure: Measure = "correlation"
    """How the tie between two channels is measured."""


class NetworkSettings(MeasureSettings):
    band: Band | None = None
    """The frequencies to use, in Hz. Default: all that cleaning left for `correlation`,
    `covariance` and `heat_kernel`, and 8 to 13 for the others. Where `preprocess.band` removes 8 to
    13, the nearest rhythm that passes takes its place."""
    bands: Bands | None = None
    """Several named bands in place of `band`, such as `{theta: [4, 7], alpha: [8, 13]}`. P-values
    are corrected over them."""
    window: Interval | None = None
    """The seconds of each epoch to use. Default: from the event to the end."""
    average_first: bool = False
    """Take the network of the average response, rather than the average of the trials' networks."""
    equalize: bool = True
    """Use equally many trials in all of a subject's conditions, so that their networks are equally
    noisy. The unbiased `dwpli`, `ppc` and `aec` always use all trials."""

    @property
    def used_band(self) -> tuple[float, float] | None:
        return self.band or (None if MEASURES[self.measure].reads == "signal" else PHASE_BAND)

    @property
    def named_bands(self) -> dict[str, tuple[float, float] | None]:
        return {**self.bands} if self.bands else {band_label(self.used_band): self.used_band}


class ComparisonSettings(MeasureSettings):
    distances: Several[Distance] = list(get_args(Distance))
    """Distances between networks. The report leads with the first."""
    spectral_order: Annotated[float, Field(ge=1)] = 2.0
    """`spectral`: p of the ℓp distance between eigenvalues."""
    permutations: Annotated[int, Field(ge=19)] = 4999
    """Permutations behind each p-value; all are tried where there are fewer."""
    alpha: Level = 0.05
    """The significance level, after correction."""


class ContrastSettings(ComparisonSettings, NetworkSettings, SpaceSettings, Analysis):
    """Whether conditions or groups differ in their networks."""

    def default_band(self) -> tuple[float, float] | None:
        return None if self.band or self.bands else self.used_band

    def check(self, recordings: list[Recording]) -> None:
        require_one_way(self, "contrast")
        super().check(recordings)

    def check_signal(self, signal: Signal) -> None:
        self.check_space(signal)
        if (
            self.window
            and self.window[1] - self.window[0] > signal.epoch_seconds + 3 / signal.sfreq
        ):
            raise InputError(
                f"`contrast.window` is longer than the epochs' {signal.epoch_seconds:.3g} s. "
                "Narrow it, or widen `epochs.window`."
            )
