"""Settings of source imaging."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field, field_validator

from dynconn.errors import InputError
from dynconn.settings.analysis import Analysis
from dynconn.settings.base import (
    Band,
    Count,
    Interval,
    Level,
    Positive,
    Settings,
    Several,
    Share,
)
from dynconn.settings.signal import Signal
from dynconn.settings.space import HeadSettings

Solver = Literal[
    "sloreta",
    "factorisation",
    "group_lasso",
    "sparse_group_lasso",
    "lasso",
    "trace_norm",
    "minimum_norm",
    "loreta",
    "regions",
    "sparse_regions",
]
DEFAULT_BANDS = {"theta": (4.0, 7.0), "alpha": (8.0, 13.0), "beta": (13.0, 30.0)}
HIGHEST_SHARE_OF_RATE = 0.45
_FEWEST_CHANNELS = 8


class SharedSettings(Settings):
    differences: dict[str, tuple[str, str]] = {}
    """Differences of two conditions to locate as well, by name: `{ERN: [error, correct]}`."""
    peaks: Count = 5
    """The most peaks to list per map."""
    peak_distance: Positive = 20.0
    """A peak has no stronger source within this many millimetres."""

    @field_validator("differences")
    @classmethod
    def _two_conditions(cls, pairs: dict[str, tuple[str, str]]) -> dict[str, tuple[str, str]]:
        for name, (first, second) in pairs.items():
            if first == second:
                raise ValueError(f"'{name}' takes '{first}' from itself. Name two conditions.")
        return pairs


class EstimateSettings(SharedSettings):
    solvers: Several[Solver] = ["sloreta", "factorisation", "group_lasso", "loreta", "minimum_norm"]
    """The solvers to run. The report leads with the first."""
    window: Interval | Literal["response", "epoch"] | None = "response"
    """The seconds to locate. `response` is the first large deflection of the group's averages, or
    of their `differences`; `epoch` is from the event to the end. Band power is of the whole
    `epoch` unless seconds are given."""
    lambda_fraction: Level | None = None
    """λ as a share of λmax; larger is sparser. For `minimum_norm`, `loreta` and `sloreta`, a share
    of the largest eigenvalue of AAᵀ. Default: by cross-validation over electrodes."""
    components: Count | None = None
    """K, the most time courses in a factorisation. Default: by cross-validation, up to 10."""
    orientation: Literal["free", "fixed"] = "free"
    """`fixed` holds each dipole normal to the cortex, which suits a subject's own anatomy."""
    depth: Share = 0.8
    """Each source's lead field is divided by its norm to this power. 0 favours the surface."""
    group_share: Level = 0.5
    """`sparse_group_lasso`: ρ, the share of the penalty that falls on whole sources."""
    bands: dict[str, Band] | None = None
    """Bands of region power, in Hz, by name; `{}` for none. Default: theta 4–7, alpha 8–13 and
    beta 13–30, as far as the pass band, the sampling rate and the epoch allow."""


class GroupSettings(SharedSettings):
    smoothing: Annotated[float, Field(ge=5, le=60)] = 20.0
    """Full width at half maximum, in millimetres, of the smoothing before maps are averaged."""
    alpha: Level = 0.05
    """The significance level of changes in band power, over all regions, bands and conditions."""


class SourcesSettings(GroupSettings, EstimateSettings, HeadSettings, Analysis):
    """Where on the cortex each condition's response arises, and how band power changes there."""

    pools_channels: ClassVar[bool] = False

    def check_signal(self, signal: Signal) -> None:
        self.check_head(signal)
        if signal.n_channels < _FEWEST_CHANNELS:
            raise InputError(
                f"locating sources takes {_FEWEST_CHANNELS} or more channels, not "
                f"{signal.n_channels}. Take `sources` out of this study."
            )
        if (self.components or 0) >= signal.n_channels:
            raise InputError(
                f"{signal.n_channels} channels allow {signal.n_channels - 1} `components` at most. "
                "Lower it."
            )
        for name, (_, high) in (self.bands or {}).items():
            if high > HIGHEST_SHARE_OF_RATE * signal.sfreq:
                raise InputError(
                    f"'{name}' reaches {high:g} Hz, but a rate of {signal.sfreq:g} Hz resolves "
                    f"{HIGHEST_SHARE_OF_RATE * signal.sfreq:g} Hz. Narrow that band in `bands`."
                )
