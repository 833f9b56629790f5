"""Finds the runs that fMRIPrep preprocessed, and joins them to a BIDS data set's EEG."""

from pathlib import Path

from dynconn.errors import InputError, listing
from dynconn.io.fmri.files import bold_format, is_adult_mni, named_space
from dynconn.io.layouts.bids import entities
from dynconn.settings.recording import Recording

_IMAGE, _DENSE = "space-MNI*_desc-preproc_bold.nii*", "space-fsLR*_bold.dtseries.nii"
# A run is read from the first of these that it has. Surfaces are small and need no sampling.
_OUTPUTS = (
    *(f"space-fsaverage{size}_*bold.func.gii" for size in ("5", "[67]", "", "4", "3")),
    _IMAGE,
    _DENSE,
)
_OF_A_RUN = ("sub", "ses", "task", "run", "acq", "dir", "rec", "ce")


def find_fmriprep_recordings(
    root: Path, tasks: list[str] | None = None, atlas: Path | None = None
) -> list[Recording]:
    """`root` is fMRIPrep's output folder, or a data set with one under `derivatives`."""
    files = _preprocessed(root, atlas)
    present = sorted({entities(file).get("task", "") for file in files})
    if tasks is None and len(present) > 1:
        raise InputError(f"{root} has several tasks: {listing(present)}. Choose with `data.task`.")
    if absent := [task for task in tasks or [] if task not in present]:
        raise InputError(f"{root} has no fMRI of task '{absent[0]}'. It has: {listing(present)}.")
    return [
        Recording(
            subject=labels["sub"], session=labels.get("ses"), run=labels.get("run"), bold=file
        )
        for file, labels in zip(files, map(entities, files), strict=True)
        if tasks is None or labels.get("task") in tasks
    ]


def with_fmriprep(recordings: list[Recording], root: Path) -> list[Recording]:
    """Each EEG recording with the fMRI of the same subject, session, task and run, if any."""
    runs: dict[tuple[str, ...], list[Path]] = {}
    for file in _preprocessed(root):
        runs.setdefault(_key(file)[:4], []).append(file)
    joined = []
    for recording in recordings:
        fitting = runs.get(_key(recording.path)[:4], []) if recording.path else []
        if len(fitting) > 1:
            raise InputError(
                f"{recording.path} fits several fMRI runs: {listing(f.name for f in fitting)}. "
                "Pair the files in a recordings table."
            )
        joined.append(recording.model_copy(update={"bold": fitting[0]}) if fitting else recording)
    return joined


def _preprocessed(root: Path, atlas: Path | None = None) -> list[Path]:
    """With an atlas, only the kind of file that it fits, and the one in its space first."""
    outputs: tuple[str, ...] = _OUTPUTS
    if atlas:
        own = _IMAGE.replace("MNI*", f"{named_space(atlas)}*")
        outputs = (_DENSE,) if bold_format(atlas) == "cifti" else (own, _IMAGE)
    for folder in (root, root / "fmriprep", *sorted(root.glob("derivatives/fmriprep*"))):
        found = sorted([*folder.glob("sub-*/func/sub-*"), *folder.glob("sub-*/ses-*/func/sub-*")])
        # Phase images are no BOLD.
        found = [file for file in found if entities(file).get("part", "mag") == "mag"]
        runs: dict[tuple[str, ...], Path] = {}
        fitting = [file for output in outputs for file in found if file.match(f"*_{output}")]
        for file in sorted(fitting, key=_is_second_best):
            runs.setdefault(_key(file), file)
        if runs:
            return sorted(runs.values())
    kinds = f"that fits {atlas.name}" if atlas else "in MNI space, on fsaverage or as CIFTI"
    raise InputError(
        f"{root} holds no fMRIPrep output {kinds}, in itself or under "
        "derivatives/fmriprep. Run fMRIPrep, or name the fMRI files in a recordings table."
    )


def _is_second_best(file: Path) -> tuple[bool, bool]:
    """Adult templates come before children's, and combined echoes before single ones."""
    of_children = "_space-MNI" in file.name and not is_adult_mni(file)
    return of_children, "echo" in entities(file)


def _key(path: Path) -> tuple[str, ...]:
    labels = entities(path)
    labels["run"] = labels.get("run", "").lstrip("0")
    return tuple(labels.get(name, "") for name in _OF_A_RUN)
