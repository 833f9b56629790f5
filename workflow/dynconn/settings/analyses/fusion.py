"""Settings of the EEG–fMRI fusion."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from dynconn.errors import InputError, listing
from dynconn.settings.analysis import Analysis
from dynconn.settings.base import Band, Count, Level, Positive, Settings, Share
from dynconn.settings.fmri import FmriSettings
from dynconn.settings.recording import Recording

Number = Annotated[int, Field(ge=0)]
Weight = Annotated[float, Field(ge=0)]


class AlignmentSettings(Settings):
    volume_marker: str | None = None
    """The EEG event that marks each volume or each slice. Default: one that recurs every TR."""
    skip_markers: Number | None = None
    """How many marked volumes come before the first one in the image, such as dummy scans. Once
    this is set, markers after the last volume are ignored too."""
    offset: Weight | None = None
    """Seconds from the start of the EEG to the first volume, in place of markers. Default without
    markers: 0, if the two recordings are equally long."""
    scanner_artefact: Literal["auto", "subtract", "keep"] = "auto"
    """Average artefact subtraction of the gradient artefact. `auto` subtracts where over 5% of the
    EEG's variance repeats with every volume."""
    pulse_artefact: Literal["auto", "subtract", "keep"] = "auto"
    """Subtraction of the artefact that follows each heartbeat. `auto` subtracts where the beats are
    known and over 5% of the EEG's variance repeats with them."""
    heartbeats: str | None = None
    """The ECG channel, or the event that marks each R peak. Default: a channel typed or named
    ECG."""
    band: Band | None = None
    """The frequencies of the spectrum, in Hz. Default: 2 to 30, within the pass band."""
    segment: Positive | None = None
    """Seconds of EEG around each volume. Default: the TR, and at least 2."""
    bandwidth: Positive = 2.0
    """The full width in Hz over which the tapers smooth the spectrum."""

    @model_validator(mode="after")
    def _one_way_to_align(self) -> Self:
        if self.offset is not None and (self.volume_marker or self.skip_markers is not None):
            raise ValueError("give `offset`, or `volume_marker` and `skip_markers`, not both.")
        return self


class LevelSettings(Settings):
    alpha: Level = 0.05
    """The significance level of the time courses' coupling, and the GLM's false discovery rate."""


class FitSettings(LevelSettings):
    eeg_atoms: Count | None = None
    """Atoms in the EEG, common ones included. Default: by explained variance and core
    consistency."""
    fmri_atoms: Count | None = None
    """Atoms in the fMRI, common ones included. Default: by explained variance."""
    common_atoms: Number | None = None
    """Make this many of the best pairs common, however poorly they agree. Default: the pairs that
    pass `min_agreement` and `max_chance`."""
    max_atoms: Count = 6
    """The most atoms per modality that the default tries."""
    min_agreement: Share = 0.5
    """The least concordance between an EEG atom's topography and an fMRI atom's map, seen through
    the lead field, for the two to be one."""
    max_chance: Level = 0.05
    """The largest share of the cortex from which that map may agree as well."""
    sparsity: Weight | None = None
    """λ₁: about the threshold on a map, in multiples of its root mean square. Default: by BIC."""
    smoothness: Weight | None = None
    """λ₂, the weight of a map's roughness. Default: by BIC."""
    fmri_weight: Positive | Literal["bic"] = 1.0
    """γ: at 1, an average atom weighs the same in both modalities. `bic` tends to favour the EEG,
    which locates a common atom less well."""
    square_lead_field: bool = True
    """Square the lead field entry by entry, as power demands. `false` is the printed equation."""
    restarts: Number = 20
    """Refits from random starts, on three quarters of the volumes, behind each atom's stability."""
    max_lag: Weight | None = None
    """The longest lag between the two time courses, in seconds. Default: 12, or 4 volumes where
    the TR is unknown."""
    surrogates: Annotated[int, Field(ge=19)] = 4999
    """Surrogates behind the p-values of the time courses' correlation."""

    @model_validator(mode="after")
    def _enough_atoms(self) -> Self:
        for name in ("eeg_atoms", "fmri_atoms"):
            if (total := getattr(self, name)) and total < (self.common_atoms or 0):
                raise ValueError(f"`{name}` includes the common atoms, so it cannot be fewer.")
        return self


class GlmSettings(LevelSettings):
    glm_band: Band | None = None
    """The band, in Hz, whose power is the regressor of the EEG-informed GLM. Default: 8 to 12, or
    the mean spectrum's most prominent peak where the frequency axis lacks that band."""


class FusionSettings(GlmSettings, FitSettings, FmriSettings, AlignmentSettings, Analysis):
    """The cortical patterns that EEG rhythms and BOLD share, and those that only one shows."""

    reads: ClassVar[Literal["recordings"]] = "recordings"
    needs_tr: ClassVar[bool] = True

    def check(self, recordings: list[Recording]) -> None:
        self.check_fmri(recordings)
        if without := sorted({row.subject for row in recordings if not (row.path or row.arrays)}):
            raise InputError(
                f"it needs EEG, but subject {listing(without)} has a row without `path` or "
                "`arrays`. Fill in one of the two columns of the recordings table."
            )
