"""Settings of source imaging."""

from pathlib import Path
from typing import Annotated, ClassVar, Literal

from pydantic import Field, field_validator

from dynconn.errors import InputError
from dynconn.settings.analysis import Analysis
from dynconn.settings.base import (
    Band,
    ConfigPath,
    Count,
    Interval,
    Level,
    Positive,
    Settings,
    Several,
    Share,
)
from dynconn.settings.recording import Recording
from dynconn.settings.signal import Signal

Solver = Literal[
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
    solvers: Several[Solver] = ["factorisation", "group_lasso", "loreta", "minimum_norm"]
    """The solvers to run. The report leads with the first."""
    window: Interval | None = None
    """The seconds to locate. Default: from the event to the end of the epoch."""
    lambda_fraction: Level | None = None
    """λ as a share of λmax; larger is sparser. For `minimum_norm` and `loreta`, a share of the
    largest eigenvalue of AAᵀ. Default: by cross-validation over electrodes."""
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


class SourcesSettings(GroupSettings, EstimateSettings, Analysis):
    """Where on the cortex each condition's response arises, and how band power changes there."""

    pools_channels: ClassVar[bool] = False

    forward: ConfigPath | None = None
    """An MNE forward solution (`-fwd.fif`); `{subject}` in the path stands for the subject's
    label. Default: the template head."""
    subjects_dir: ConfigPath | None = None
    """FreeSurfer's subjects folder, for exact MNI positions of a `forward` on a subject's own
    anatomy. Default: positions from the fiducials, which can be a centimetre off."""
    atlas: ConfigPath | None = None
    """A parcellation: a FreeSurfer `lh.*.annot` with its `rh` file beside it, or a NIfTI of labels
    in MNI space. `{subject}` may stand in the path. Default: 22 regions from coordinates."""

    def forward_files(self, subject: str) -> list[Path]:
        return [_for_subject(self.forward, subject)] if self.forward else []

    def atlas_files(self, subject: str) -> list[Path]:
        """Both hemispheres' annotations, or a volume and the table of its names if it has one."""
        if not self.atlas:
            return []
        path = _for_subject(self.atlas, subject)
        if path.suffix == ".annot":
            return [path.with_name(side + path.name[2:]) for side in ("lh", "rh")]
        names = path.with_name(path.name.removesuffix(".gz")).with_suffix(".tsv")
        return [path, names] if names.is_file() else [path]

    def check(self, recordings: list[Recording]) -> None:
        if self.subjects_dir and not (self.forward and self.subjects_dir.is_dir()):
            raise InputError(f"`subjects_dir` ({self.subjects_dir}) must exist, with a `forward`.")
        for subject in dict.fromkeys(recording.subject for recording in recordings):
            for file in [*self.forward_files(subject), *self.atlas_files(subject)]:
                if not file.is_file():
                    raise InputError(
                        f"{file}, for subject {subject}, does not exist. Correct `forward` or "
                        "`atlas`; only `{subject}` is filled in."
                    )

    def check_signal(self, signal: Signal) -> None:
        if signal.bipolar:
            raise InputError(
                "the channels are bipolar, but a head model needs potentials against one "
                "reference. Export the recording in a referential montage."
            )
        if signal.n_channels < _FEWEST_CHANNELS:
            raise InputError(
                f"locating sources takes {_FEWEST_CHANNELS} or more channels, not "
                f"{signal.n_channels}. Take `sources` out of this study."
            )
        if not (signal.placed or self.forward):
            raise InputError(
                "the channels have no positions, which a head model needs. Set "
                "`preprocess.montage` to the cap that was used, or to a file of positions."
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


def _for_subject(path: Path, subject: str) -> Path:
    return Path(str(path).replace("{subject}", subject))
