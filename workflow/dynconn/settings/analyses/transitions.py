"""Settings of the transitions analysis."""

from math import ceil
from typing import Annotated, ClassVar, Literal

from pydantic import AfterValidator

from dynconn.errors import InputError
from dynconn.settings.analysis import Analysis
from dynconn.settings.base import Positive, Settings, Several, Share
from dynconn.settings.signal import Signal

_FEWEST_SAMPLES = 16

Method = Literal["segmentation", "power_shift", "invariant_space", "crv"]


def _rising(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[0] >= pair[1]:
        raise ValueError("give two fractions between 0 and 1, the lower one first.")
    return pair


Fractions = Annotated[tuple[Share, Share], AfterValidator(_rising)]


class TrackerSettings(Settings):
    window: Positive | None = None
    """Seconds of EEG behind each network. Default: 2, or more where that holds fewer than two
    samples per channel."""
    step: Positive = 0.5
    """Seconds between the scores of the causal methods."""
    min_duration: Positive = 5.0
    """The shortest state, in seconds."""
    invariant_band: Fractions = (0.25, 0.5)
    """The eigenvectors that span the invariant space, largest first, as fractions of the data's
    rank. The default is the 17th to the 32nd of 64."""
    angle: Share = 0.375
    """`invariant_space`: which principal angle is the score, from the smallest (0) to the largest
    (1). The default is the 6th of 16."""
    crv_band: Fractions = (0.421875, 0.484375)
    """`crv`: its eigenvectors, as fractions of the rank. The default is the 28th to the 31st of
    64."""
    threshold: Positive = 3.0
    """`invariant_space` and `crv`: an alarm needs a score this many robust standard deviations
    above the median of the last minute."""
    shift_threshold: Positive = 3.6
    """`power_shift`: an alarm needs a shift this many times the usual fluctuation."""

    def check_window(self, sfreq: float, n_channels: int) -> None:
        needed = max(n_channels + 1, _FEWEST_SAMPLES)
        if self.window and round(self.window * sfreq) < needed:
            least = ceil(100 * needed / sfreq) / 100
            raise InputError(
                f"a window of {self.window:g} s has too few samples for a network of {n_channels} "
                f"channels. Set `transitions.window` to {least:g} or more."
            )


class DetectionSettings(TrackerSettings):
    methods: Several[Method] = ["segmentation", "power_shift", "invariant_space", "crv"]
    """Ways to find transitions. The report leads with the first, and `dynconn live` with the
    first that is not `segmentation`."""
    features: Several[Literal["band_power", "log_covariance", "invariant_space"]] = [
        "band_power",
        "invariant_space",
    ]
    """`segmentation`: what is segmented. `band_power` stands alone, and the others jointly add
    the transitions that it lacks."""
    penalty: Positive = 2.5
    """`segmentation`: how many times the recording's typical fluctuation a transition must reach.
    Lower values find more, true and false."""


class ScoringSettings(Settings):
    events: Several[str] | None = None
    """The annotations that mark states, to score against. Default: those that typically last a
    second or more. Annotations never help to find a transition."""
    tolerance: Positive = 4.0
    """Seconds by which a found transition may miss an annotated one."""


class TransitionsSettings(ScoringSettings, DetectionSettings, Analysis):
    """When a continuous recording switches state."""

    reads: ClassVar[Literal["epochs", "cleaned", "recordings"]] = "cleaned"

    def check_signal(self, signal: Signal) -> None:
        self.check_window(signal.sfreq, signal.n_channels)
        if self.window and 2 * self.window > signal.seconds:
            raise InputError(
                f"the longest recording has {signal.seconds:.3g} s, too few for two windows of "
                f"{self.window:g} s. Shorten `transitions.window`."
            )
