"""Whether an image is in adult MNI space, by its name and header."""

import re
from pathlib import Path
from typing import Any

import nibabel as nib
import numpy as np

from dynconn.errors import InputError
from dynconn.io.fmri.files import is_adult_mni, named_space

NORMALISE = (
    "Give an image that was normalised to MNI space, such as fMRIPrep's "
    "`space-MNI152NLin2009cAsym`. If this one was, and only its header or its coverage is "
    "unusual, set `assume_mni: true`."
)


def declares_mni(path: Path, image: Any) -> bool:
    """Whether name or header say MNI. Refuses an image whose name or header say otherwise."""
    if space := named_space(path):
        if is_adult_mni(path):
            return True
        adult = "adult " * bool(re.match("MNI|ICBM", space, re.IGNORECASE))
        raise InputError(f"{path} is in the space '{space}', not in {adult}MNI space. {NORMALISE}")
    codes = [int(image.header.get(key, 0)) for key in ("sform_code", "qform_code")]
    code = codes[0] or codes[1]
    if code == 4:
        return True
    if code in (0, 1) or np.degrees(nib.affines.obliquity(image.affine)).max() > 0.5:
        cause = {0: "no orientation", 1: "scanner coordinates"}.get(code, "tilted slices")
        raise InputError(f"{path} is not in MNI space: its header gives {cause}. {NORMALISE}")
    return False
