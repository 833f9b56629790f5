"""How fMRI is cleaned and brought to the cortex, for every analysis that reads it."""

from typing import Annotated, ClassVar

from pydantic import AfterValidator, Field

from dynconn.errors import InputError, listing
from dynconn.settings.base import Positive, Settings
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
    n_sources: SourceCount = 5124
    """The number of points on the cortex to which images are sampled."""

    def check_fmri(self, recordings: list[Recording]) -> None:
        if without := sorted({row.subject for row in recordings if not (row.bold or row.arrays)}):
            raise InputError(
                f"it needs fMRI, but subject {listing(without)} has a row without `bold` or "
                "`arrays`. Fill in one of the two columns of the recordings table."
            )
