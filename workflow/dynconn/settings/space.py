"""Settings of the head model, and of where a network's nodes lie."""

from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from dynconn.errors import InputError
from dynconn.settings.base import ConfigPath, Settings
from dynconn.settings.recording import Recording
from dynconn.settings.signal import Signal

BuiltInAtlas = Literal["desikan_killiany", "lobes", "coordinates"]
Atlas = Annotated[BuiltInAtlas | ConfigPath, Field(union_mode="left_to_right")]
FEWEST_FOR_LOBES, FEWEST_FOR_REGIONS = 16, 28


class HeadSettings(Settings):
    forward: ConfigPath | None = None
    """An MNE forward solution (`-fwd.fif`); `{subject}` in the path stands for the subject's
    label. Default: the template head."""
    subjects_dir: ConfigPath | None = None
    """FreeSurfer's subjects folder, for exact MNI positions of a `forward` on a subject's own
    anatomy. Default: positions from the fiducials, which can be a centimetre off."""
    atlas: Atlas | None = None
    """`desikan_killiany` (68 regions), `lobes` (10), `coordinates` (22), a FreeSurfer `lh.*.annot`
    with its `rh` file beside it, or a NIfTI of labels in MNI space; `{subject}` may stand in the
    path. Default: `desikan_killiany`, but `lobes` for networks from under 28 channels."""

    @property
    def built_in_atlas(self) -> str | None:
        return self.atlas if isinstance(self.atlas, str) else None

    def forward_files(self, subject: str) -> list[Path]:
        return [_for_subject(self.forward, subject)] if self.forward else []

    def atlas_files(self, subject: str) -> list[Path]:
        """Both hemispheres' annotations, or a volume and the table of its names if it has one."""
        if not isinstance(self.atlas, Path):
            return []
        path = _for_subject(self.atlas, subject)
        if path.suffix == ".annot":
            return [path.with_name(side + path.name[2:]) for side in ("lh", "rh")]
        names = path.with_name(path.name.removesuffix(".gz")).with_suffix(".tsv")
        return [path, names] if names.is_file() else [path]

    def head_files(self, subject: str) -> list[Path]:
        return [*self.forward_files(subject), *self.atlas_files(subject)]

    def check(self, recordings: list[Recording]) -> None:
        if self.subjects_dir and not (self.forward and self.subjects_dir.is_dir()):
            raise InputError(f"`subjects_dir` ({self.subjects_dir}) must exist, with a `forward`.")
        for subject in dict.fromkeys(recording.subject for recording in recordings):
            for file in self.head_files(subject):
                if not file.is_file():
                    raise InputError(
                        f"{file}, for subject {subject}, does not exist. Correct `forward` or "
                        "`atlas`; only `{subject}` is filled in. The built-in atlases are "
                        "`desikan_killiany`, `lobes` and `coordinates`."
                    )

    def check_head(self, signal: Signal) -> None:
        if signal.bipolar:
            raise InputError(
                "the channels are bipolar, but a head model needs potentials against one "
                "reference. Export the recording in a referential montage."
            )
        if not (signal.placed or self.forward):
            raise InputError(
                "the channels have no positions, which a head model needs. Set "
                "`preprocess.montage` to the cap that was used, or to a file of positions."
            )


class SpaceSettings(HeadSettings):
    space: Literal["scalp", "cortex"] = "scalp"
    """The nodes: electrodes, or the regions of `atlas`. `cortex` takes 16 channels or more, and
    does not depend on `preprocess.reference`."""

    def check(self, recordings: list[Recording]) -> None:
        if self.space == "scalp" and (self.forward or self.atlas):
            raise InputError("`atlas` and `forward` describe the cortex. Add `space: cortex`.")
        super().check(recordings)

    def check_space(self, signal: Signal) -> None:
        if self.space == "cortex":
            self.check_head(signal)
            require_dense_cap(signal.n_channels)


def require_dense_cap(n_channels: int, n_regions: int = 0) -> None:
    if n_channels < FEWEST_FOR_LOBES:
        raise InputError(
            f"{n_channels} channels cannot tell even the lobes apart; networks on the cortex take "
            f"{FEWEST_FOR_LOBES} or more. Use `space: scalp`."
        )
    if n_channels < min(n_regions, FEWEST_FOR_REGIONS):
        raise InputError(
            f"{n_channels} channels cannot tell {n_regions} regions apart; that takes "
            f"{FEWEST_FOR_REGIONS} or more. Use `atlas: lobes`, or `space: scalp`."
        )


def _for_subject(path: Path, subject: str) -> Path:
    return Path(str(path).replace("{subject}", subject))
