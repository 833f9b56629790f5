"""Settings of cleaning and referencing."""

import re
from typing import Annotated, Any, Literal

from pydantic import Field, ValidationInfo, field_validator

from dynconn.errors import InputError, suggestion
from dynconn.settings.base import ConfigPath, Level, Positive, Settings, Several

Electrodes = Annotated[list[str], Field(min_length=1)]
Reference = Literal["average", "csd", "none", "mastoids", "named"] | Electrodes
"""As configured, or as applied: `named` then stands for `mastoids` and for any electrodes."""
FixedReference = Literal["none", "mastoids"] | Electrodes | None
"""Those that cleaning must know of. The others are applied as an analysis loads the data."""

PassBand = tuple[float | None, float | None]

DEFAULT_BAND = (1.0, 40.0)
HIGHEST_DEFAULT_RATE = 256.0
_RHYTHMS = ((1.0, 4.0), (4.0, 7.0), (8.0, 13.0), (13.0, 30.0), (30.0, 45.0))


def passes(band: tuple[float, float], pass_band: PassBand) -> bool:
    """Whether the filter leaves at least half of the band."""
    low, high = _overlap(band, pass_band)
    return high - low >= (band[1] - band[0]) / 2


def nearest_passing(band: tuple[float, float], pass_band: PassBand) -> tuple[float, float]:
    """What the filter leaves of the nearest classical rhythm that passes, or else all it leaves."""
    if rhythms := [rhythm for rhythm in _RHYTHMS if passes(rhythm, pass_band)]:
        return _overlap(min(rhythms, key=lambda each: abs(sum(each) - sum(band))), pass_band)
    low, high = pass_band
    low = low or (high or band[1]) / 2
    return low, high or 1.5 * low


def _overlap(band: tuple[float, float], pass_band: PassBand) -> tuple[float, float]:
    return max(band[0], pass_band[0] or 0), min(band[1], pass_band[1] or band[1])


def require_below_nyquist(setting: str, frequency: float, sfreq: float) -> None:
    if frequency >= sfreq / 2:
        raise InputError(
            f"`{setting}` reaches {frequency:g} Hz, but sampling at {sfreq:g} Hz holds only "
            f"frequencies below {sfreq / 2:g} Hz (the Nyquist frequency). Lower the band."
        )


class CleaningSettings(Settings):
    montage: str | None = None
    """Electrode positions: the name of an MNE montage, such as `biosemi128`, or a file that MNE
    reads. Default: the recording's own positions, else the 10-05 positions of its channel names."""
    channels: Several[str] | None = None
    """The channels to analyse; any that a recording lacks are interpolated. Default: every scalp
    channel, and for group results those that all subjects have."""
    band: tuple[float | None, Positive | None] | None = None
    """Pass band in Hz; `null` for one edge leaves that side open. Default: 1 to 40 Hz, with the
    upper edge kept below the Nyquist frequency and no high-pass on epochs under 3 s."""
    line_frequency: Positive | Literal["auto", "none"] = "auto"
    """Mains frequency in Hz, removed with its harmonics where the pass band lets them through.
    `auto` looks for a peak at 50 or 60 Hz."""
    resample: Positive | None = None
    """Sampling rate in Hz. Default: the subject's lowest, and at most 256 Hz unless the pass band
    needs more."""
    bad_channels: Literal["interpolate", "drop", "keep"] = "interpolate"
    """What happens to noisy or bridged channels and to those that the file marks as bad. Flat ones
    are never kept. Interpolation needs positions and 8 good channels; otherwise they are
    dropped."""
    online_reference: str = "auto"
    """The electrode that the EEG was recorded against, such as `FCz`. It is restored, whether it is
    absent or stored as zeros. `auto` finds it where the file or `channels` names it and the signals
    bear that out, and joins two ears. `none` does neither."""
    ica: bool | Literal["iclabel"] = False
    """Remove independent components: with `iclabel`, those that ICLabel takes for eyes, muscle,
    heart, mains or one channel's noise; with `true`, those that follow the eyes."""
    iclabel_threshold: Level = 0.8
    """A component goes if ICLabel's five kinds of artefact together are this probable."""

    @property
    def pass_band(self) -> PassBand:
        """The edges known from the config alone: the default high-pass depends on the data."""
        return self.band or (None, DEFAULT_BAND[1])

    @field_validator("band")
    @classmethod
    def _check_band(
        cls, band: tuple[float | None, float | None] | None
    ) -> tuple[float | None, float | None] | None:
        if band and not 0 <= (band[0] or 0) < (band[1] or float("inf")):
            raise ValueError("give two frequencies in Hz, the lower one first.")
        return band

    @field_validator("montage")
    @classmethod
    def _locate_montage(cls, montage: str | None, info: ValidationInfo) -> str | None:
        folder = (info.context or {}).get("folder")
        if montage and folder and (folder / montage).is_file():
            return str(folder / montage)
        return montage


class PreprocessSettings(CleaningSettings):
    """How recordings are cleaned."""

    reference: Literal["average", "csd", "none", "mastoids"] | Electrodes | None = None
    """`csd` is the current source density, `mastoids` the mean of both, and a list such as
    `[P9, P10]` the mean of those electrodes. Default: the one that suits each analysis and the
    montage. Bipolar recordings are never re-referenced."""
    overrides: ConfigPath | None = None
    """A table that drops or keeps single channels, components, stretches of time or trials."""
    subject_pages: bool = True
    """Draw a page per subject that shows the cleaning."""

    @property
    def fixed_reference(self) -> FixedReference:
        return None if self.reference == "average" or self.reference == "csd" else self.reference

    @field_validator("reference", mode="before")
    @classmethod
    def _read_reference(cls, value: Any) -> Any:
        kinds = ("average", "csd", "none", "mastoids")
        if not isinstance(value, str) or value in kinds:
            return value
        if re.fullmatch(r"linked[ _-]mastoids", value):
            return "mastoids"
        if re.fullmatch(r"[A-Za-z]{1,4}(\d+h?|[zZ])", value):
            return [value]
        raise ValueError(
            f"'{value}' is no reference. {suggestion(value, kinds)} Electrodes go in a list."
        )
