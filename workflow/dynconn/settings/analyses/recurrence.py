"""Settings of the recurrence analysis."""

from math import ceil
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from dynconn.errors import InputError
from dynconn.settings.analysis import Analysis
from dynconn.settings.bands import Bands
from dynconn.settings.base import Level, Settings
from dynconn.settings.fmri import FmriSettings
from dynconn.settings.preprocess import require_below_nyquist
from dynconn.settings.recording import Recording
from dynconn.settings.signal import Signal
from dynconn.settings.space import Atlas, SpaceSettings

RHYTHMS = {"delta": (1.0, 4.0), "theta": (4.0, 8.0), "alpha": (8.0, 13.0), "beta": (13.0, 30.0)}
EEG_WINDOW, FMRI_WINDOW = 1.0, 10.0
FEWEST_WINDOWS = 12
"""A subject's session with fewer usable windows is left out."""


class WindowSettings(Settings):
    window: Annotated[float, Field(ge=0.1)] | None = None
    """Seconds in each window, the shortest that a visit can be. Default: 1, and for fMRI 10, but at
    least three volumes."""
    bands: Bands | None = None
    """EEG: the bands, by name and in Hz, whose power and networks together make a state. Default:
    those of delta, theta, alpha and beta that the filter passes."""


class VerdictSettings(Settings):
    alpha: Level = 0.05
    """The level of the test against surrogates, and the family-wise error of the others."""
    permutations: Annotated[int, Field(ge=19)] = 4999
    """For the comparisons and the verdicts; all are tried where there are fewer."""


class SearchSettings(Settings):
    n_states: Annotated[int, Field(ge=1, le=20)] | None = None
    """The number of states. Default: 1 if the recordings pass for stationary, else the most that
    come back in both halves of the subjects."""
    max_states: Annotated[int, Field(ge=2, le=20)] = 8
    """The most states that are tried without `n_states`."""
    surrogates: Annotated[int, Field(ge=19)] = 39
    """Stationary surrogates of the whole study. The smallest p-value is 1 / (1 + this)."""


class RecurrenceSettings(
    FmriSettings, SpaceSettings, VerdictSettings, SearchSettings, WindowSettings, Analysis
):
    """Which states recur, how long they last, and whether that differs between people."""

    needs_tr: ClassVar[bool] = True
    takes_regions: ClassVar[bool] = True

    signal: Literal["eeg", "fmri"] | None = None
    """What is analysed. Default: the EEG, or the fMRI where there is no EEG."""
    atlas: Atlas | None = None  # type: ignore[assignment]
    """The regions: of the [cortex](cortex.md) for EEG, as for `states`; of fMRI images, a file as
    for `granger`."""

    @property
    def reads(self) -> Literal["cleaned", "recordings"]:  # type: ignore[override]
        return "recordings" if self.signal == "fmri" else "cleaned"

    @model_validator(mode="after")
    def _enough_surrogates(self) -> Self:
        if self.alpha * (1 + self.surrogates) < 1 - 1e-9:
            needed = ceil(1 / self.alpha - 1e-9) - 1
            raise ValueError(f"no test can reach this `alpha`. Raise `surrogates` to {needed}.")
        return self

    def suited_to(self, recordings: list[Recording]) -> Self:
        only_fmri = all(not row.path and (row.bold or row.arrays) for row in recordings)
        return self.model_copy(update={"signal": self.signal or ("fmri" if only_fmri else "eeg")})

    def check(self, recordings: list[Recording]) -> None:
        if self.signal != "fmri":
            return super().check(recordings)
        if self.bands or self.space == "cortex" or self.built_in_atlas:
            raise InputError(
                "`bands`, `space` and the built-in atlases are for EEG. Remove them for the fMRI."
            )
        self.check_fmri(recordings)

    def check_signal(self, signal: Signal) -> None:
        self.check_space(signal)
        for name, band in (self.bands or {}).items():
            require_below_nyquist(f"recurrence.bands.{name}", band[1], signal.sfreq)
