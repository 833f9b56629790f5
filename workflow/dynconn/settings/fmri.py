"""How fMRI is cleaned and brought to the cortex, for every analysis that reads it."""

from typing import Annotated, ClassVar

from pydantic import AfterValidator, Field

from dynconn.errors import InputError, listing
from dynconn.settings.base import ConfigPath, Positive, Settings
from dynconn.settings.recording import Recording

USUAL_HIGH_PASS = 0.008


def _on_template(count: int) -> int:
    if not (24 <= count <= 8196 or count == 20484):
        raise ValueError("the template cortex takes 24 to 8196 sources, or 20484.")
    return count


SourceCount = Annotated[int, AfterValidator(_on_template)]


class FmriSettings(Settings):
    needs_tr: ClassVar[bool] = False
    """Whether a region table must have a repetition time, as an image always must."""
    takes_regions: ClassVar[bool] = False

    confounds: list[str] | None = None
    """The columns to regress out of the fMRI; `[]` for none. Default: from fMRIPrep's table, the
    six motion parameters, `white_matter` and `csf`; from any other table, every column."""
    high_pass: Annotated[float, Field(ge=0)] | None = None
    """Drifts of the fMRI below this frequency, in Hz, are removed. Default: 0.008, and none for
    prepared `arrays`."""
    max_motion: Positive = 0.5
    """Volumes whose `framewise_displacement` passes this many millimetres are left out."""
    assume_mni: bool = False
    """Take a NIfTI image to be in MNI space, whatever its name and header say."""
    atlas: ConfigPath | None = None
    """For `granger`: the regions of images, as a NIfTI file of labels or of maps, or a
    `.dlabel.nii` for CIFTI. A `.tsv` of the same name may give each `index` a `name`."""
    n_sources: SourceCount = 5124
    """The number of points on the cortex to which images are sampled."""

    def check_fmri(self, recordings: list[Recording]) -> None:
        if self.atlas and not self.takes_regions:
            raise InputError("it needs the fMRI on the cortex, not in regions. Remove `atlas`.")
        if self.atlas and not self.atlas.is_file():
            raise InputError(f"`atlas` names {self.atlas}, which does not exist. Check the path.")
        if without := sorted({row.subject for row in recordings if not (row.bold or row.arrays)}):
            raise InputError(
                f"it needs fMRI, but subject {listing(without)} has a row without `bold` or "
                "`arrays`. Fill in one of the two columns of the recordings table."
            )
