"""What an fMRI file's name says, and which files belong with it."""

import json
import re
from pathlib import Path
from typing import Literal

from dynconn.errors import InputError
from dynconn.io.tables.text import read_text
from dynconn.settings.recording import Recording

_SIDES = {"hemi-L": "hemi-R", "lh": "rh", "left": "right", "L": "R"}
_FMRIPREP_TABLES = ("desc-confounds_timeseries.tsv", "desc-confounds_regressors.tsv")
# fMRIPrep names its confounds after the run, without the entities of the resampled image.
_IMAGE_ENTITIES = re.compile(r"_(space|cohort|res|den|hemi|desc|atlas|seg)-[^_]+")
# It keeps these in some versions and drops them in others.
_ECHO_AND_PART = ("", "_echo-[^_]+", "_part-[^_]+", "_(echo|part)-[^_]+")
_NOT_ADULT = re.compile(r"infant|pa?ediatric|neonat|child|fo?etal|macaque|monkey|rhesus", re.I)


def bold_format(path: Path) -> Literal["nifti", "gifti", "cifti", "table"]:
    name = path.name.lower()
    if re.search(r"\.[dp](tseries|label|scalar|conn)\.nii$", name):
        return "cifti"
    if name.endswith((".nii", ".nii.gz", ".img", ".hdr")):
        return "nifti"
    if name.endswith((".gii", ".gii.gz")):
        return "gifti"
    if name.endswith((".mat", ".npz")):
        raise InputError(f"{path} holds prepared arrays. Move it from `bold` to `arrays`.")
    return "table"


def named_space(path: Path) -> str | None:
    """The BIDS `space` entity of the file's name."""
    found = re.search(r"(?:^|_)space-([A-Za-z0-9]+)", path.name)
    return found[1] if found else None


def is_adult_mni(path: Path) -> bool:
    """By the file's name. The templates of children have MNI in theirs too."""
    space = named_space(path) or ""
    of_children = _NOT_ADULT.search(space) or "_cohort-" in path.name
    return space.upper().startswith(("MNI", "ICBM", "IXI")) and not of_children


def is_from_fmriprep(path: Path) -> bool:
    """Whether the name is that of an image which fMRIPrep resampled but did not denoise."""
    pattern = r"sub-.*(_desc-preproc_bold\.nii|_space-fs[^_]*(_den-[^_]*|_hemi-.)*_bold\.)"
    return bool(re.match(pattern, path.name))


def atlas_names_file(atlas: Path) -> Path:
    """The table of an atlas's regions, which lies beside it as in BIDS."""
    return _sidecar(atlas).with_suffix(".tsv")


def atlas_files(atlas: Path | None) -> list[str]:
    named = [atlas, atlas_names_file(atlas)] if atlas else []
    return [str(file) for file in named if file.exists()]


def hemisphere_files(path: Path) -> tuple[Path, Path]:
    """The left and the right GIFTI file, from the name of either."""
    for sides in _SIDES.items():
        mark = re.compile(rf"(?<![A-Za-z0-9])({'|'.join(sides)})(?![A-Za-z0-9])")
        if mark.search(path.name):
            left, right = (path.with_name(mark.sub(side, path.name, count=1)) for side in sides)
            return left, right
    raise InputError(
        f"The name of {path} does not say its hemisphere. Name the two files alike, with `hemi-L` "
        "and `hemi-R` or with `lh` and `rh`."
    )


def sidecar_tr(path: Path) -> float | None:
    """The `RepetitionTime` of the JSON file beside an image or table."""
    sidecar = _sidecar(path)
    if not sidecar.exists():
        return None
    try:
        tr = json.loads(read_text(sidecar)).get("RepetitionTime")
        return None if tr is None else float(tr)
    except (ValueError, TypeError, AttributeError) as error:
        raise InputError(
            f"{sidecar} is not a JSON record with `RepetitionTime` in seconds. Mend or remove it."
        ) from error


def confounds_file(recording: Recording) -> Path | None:
    """The row's `confounds`, or else the table that fMRIPrep wrote beside its image."""
    bold = recording.bold
    if recording.confounds or not bold or bold_format(bold) == "table":
        return recording.confounds
    run = _IMAGE_ENTITIES.sub("", bold.name).rpartition("_")[0]
    runs = (re.sub(dropped, "", run) for dropped in _ECHO_AND_PART)
    beside = (bold.with_name(f"{name}_{end}") for name in runs for end in _FMRIPREP_TABLES)
    return next((path for path in beside if path.exists() or path.is_symlink()), None)


def fmri_files(recordings: list[Recording]) -> list[str]:
    """Every existing file that the cleaning of these recordings' fMRI reads."""
    files: list[Path | None] = []
    for recording in recordings:
        files += [recording.bold, recording.arrays, confounds_file(recording)]
        if bold := recording.bold:
            files += [_sidecar(bold)]
            files += hemisphere_files(bold) if bold_format(bold) == "gifti" else []
    return list(dict.fromkeys(str(file) for file in files if file and file.exists()))


def _sidecar(path: Path) -> Path:
    stem = re.sub(r"(\.func|\.[dp]tseries)?\.[A-Za-z0-9]+(\.gz)?$", "", path.name)
    return path.with_name(f"{stem}.json")
