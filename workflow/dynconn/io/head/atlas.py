"""A built-in parcellation or a user's, as a region per source."""

from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from dynconn.errors import InputError
from dynconn.io.results import read_table
from dynconn.methods.head.cortex import SIDES, Cortex
from dynconn.methods.head.parcellation import labels_at
from dynconn.methods.head.regions import coordinate_regions

UNLABELLED = "unlabelled"
_REACH_MM = 6


def source_regions(
    files: list[Path], cortex: Cortex, built_in: str = "desikan_killiany", with_wall: bool = False
) -> tuple[np.ndarray, list[str]]:
    """Each source's region number, and the names; by a `built_in` atlas if there are no files."""
    if not files and built_in == "coordinates":
        return coordinate_regions(cortex.positions, cortex.hemispheres)
    if files:
        labels = _from_files(files, cortex)
    else:
        labels = labels_at(cortex.positions, cortex.hemispheres, built_in == "lobes", with_wall)
    names, regions = np.unique(labels.astype(str), return_inverse=True)
    return regions, names.tolist()


def _from_files(files: list[Path], cortex: Cortex) -> np.ndarray:
    read = _from_annotations if files[0].suffix == ".annot" else _from_volume
    try:
        labels = read(files, cortex)
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"{files[0]} cannot be read as an atlas ({error}). Give a FreeSurfer `.annot`, or a "
            "NIfTI of labels with an optional table of `index` and `name` beside it."
        ) from error
    if (labels == UNLABELLED).all():
        raise InputError(f"{files[0]} labels no source. Give an atlas of the cortex in MNI space.")
    return labels


def _from_annotations(files: list[Path], cortex: Cortex) -> np.ndarray:
    from nibabel.freesurfer import read_annot

    labels = np.full(len(cortex.positions), UNLABELLED, object)
    for side, file in enumerate(files):
        numbers, _, names = read_annot(file)
        own = cortex.hemispheres == side
        if cortex.vertices[own].max() >= len(numbers):
            raise InputError(
                f"{file} has too few vertices for the sources. Use the annotation of the head "
                "model's anatomy: fsaverage, for the template."
            )
        known = [*(f"{SIDES[side]} {name.decode()}" for name in names), UNLABELLED]
        labels[own] = np.array(known, object)[numbers[cortex.vertices[own]]]
    return labels


def _from_volume(files: list[Path], cortex: Cortex) -> np.ndarray:
    from nibabel import Nifti1Image, affines, squeeze_image

    image = squeeze_image(Nifti1Image.from_filename(files[0]))
    volume = np.nan_to_num(image.get_fdata())
    if volume.ndim != 3 or not np.allclose(volume, volume.round(), atol=1e-3):
        raise InputError(f"{files[0]} is not one volume of whole numbers. Give an atlas of labels.")
    voxels, numbers = np.argwhere(volume), volume[volume != 0].round().astype(int)
    tree = KDTree(affines.apply_affine(image.affine, voxels))
    nearest = tree.query(cortex.positions, distance_upper_bound=_REACH_MM)[1]
    names = {0: UNLABELLED}
    if len(files) > 1:
        table = read_table(files[1])
        names = dict(zip(table["index"], table["name"], strict=True)) | names
    found = np.append(numbers, 0)[nearest]
    return np.array([names.get(number, f"region {number}") for number in found], object)
