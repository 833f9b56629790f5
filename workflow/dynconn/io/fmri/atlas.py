"""The series of an atlas's regions in a NIfTI image."""

from pathlib import Path
from typing import Any

import nibabel as nib
import numpy as np
import pandas as pd

from dynconn.errors import InputError
from dynconn.io.fmri.files import atlas_names_file, bold_format, named_space
from dynconn.io.fmri.images import header_tr, load_series, reading
from dynconn.io.fmri.spaces import declares_mni
from dynconn.io.tables.sheets import read_sheet

_NUMBER_COLUMNS, _NAME_COLUMNS = ("index", "id", "number"), ("name", "label", "region")
_MOST_REGIONS = 2000


def read_atlas_regions(
    path: Path, atlas_path: Path, assume_mni: bool
) -> tuple[pd.DataFrame, float | None]:
    """Volume × region series, NaN for a region outside the field of view; and the header's TR."""
    from nilearn.image import resample_to_img  # Slow to import, and tables do without.

    if bold_format(atlas_path) != "nifti":
        raise InputError(f"{path} is a NIfTI image, so `atlas` must be one too, not {atlas_path}.")
    image = load_series(path)
    with reading(atlas_path):
        atlas: Any = nib.squeeze_image(nib.load(atlas_path))
        values = np.nan_to_num(atlas.get_fdata(dtype=np.float32))
    if not assume_mni:
        _check_one_space(path, image, atlas_path, atlas)
    numbers = _region_numbers(values, atlas_path)
    with reading(path):
        data = np.nan_to_num(image.get_fdata(dtype=np.float32))
    live = np.ptp(data, axis=3) > 0
    on_grid = resample_to_img(
        nib.Nifti1Image(values, atlas.affine),
        nib.Nifti1Image(live.astype(np.uint8), image.affine),
        interpolation="nearest" if values.ndim == 3 else "linear",
    ).get_fdata(dtype=np.float32)[live]
    if not on_grid.any():
        raise InputError(f"{path} has no signal in any region of {atlas_path}. Check their spaces.")
    if values.ndim == 3:
        series = label_means(data[live], on_grid.round(), numbers)
    else:  # Maps overlap, so they are fitted together.
        series = np.linalg.lstsq(on_grid, data[live].astype(float))[0]
        series[~on_grid.any(axis=0)] = np.nan
    return pd.DataFrame(series.T, columns=_names(atlas_path, numbers)), header_tr(image.header)


def label_means(series: np.ndarray, labels: np.ndarray, numbers: np.ndarray) -> np.ndarray:
    """Region × volume: the mean of the sites with each label, or NaN if there is none."""
    means = np.full((len(numbers), series.shape[1]), np.nan)
    for row, number in enumerate(numbers):
        if (members := labels == number).any():
            means[row] = series[members].mean(axis=0, dtype=float)
    return means


def distinct(names: list[str]) -> list[str]:
    """Atlases often give both hemispheres one name; such regions get their place in the list."""
    return [f"{n} ({place})" if names.count(n) > 1 else n for place, n in enumerate(names, start=1)]


def _check_one_space(path: Path, image: Any, atlas_path: Path, atlas: Any) -> None:
    """Two files that name one space, or share one grid, need not be in MNI space."""
    spaces = named_space(path), named_space(atlas_path)
    one_grid = atlas.shape[:3] == image.shape[:3] and np.allclose(atlas.affine, image.affine)
    if spaces[0] == spaces[1] if all(spaces) else one_grid:
        return
    declares_mni(path, image)
    if spaces[1]:  # Published atlases often have careless headers, so only a name counts.
        declares_mni(atlas_path, atlas)


def _region_numbers(values: np.ndarray, path: Path) -> np.ndarray:
    numbers = np.arange(1, values.shape[3] + 1) if values.ndim == 4 else np.unique(values.round(3))
    numbers = numbers[numbers != 0]
    if values.ndim not in (3, 4) or (numbers % 1).any() or not 2 <= len(numbers) <= _MOST_REGIONS:
        raise InputError(
            f"{path} is no atlas. Give a 3-D image with a whole number for each of 2 to "
            f"{_MOST_REGIONS:,} regions, or a 4-D image with a map for each."
        )
    return numbers.astype(int)


def _names(atlas_path: Path, numbers: np.ndarray) -> list[str]:
    if not (table := atlas_names_file(atlas_path)).exists():
        return [str(number) for number in numbers]
    named = {}
    for row in read_sheet(table, _NUMBER_COLUMNS):
        number, name = (
            next((column for column in columns if column in row.cells), "")
            for columns in (_NUMBER_COLUMNS, _NAME_COLUMNS)
        )
        if not (number and name):
            raise InputError(f"{row.place} needs an `index` and a `name`. Fill them in.")
        named[row.number(number)] = row.cells[name]
    if absent := [number for number in numbers if number not in named]:
        raise InputError(
            f"{table} has no row for region {absent[0]} of {atlas_path.name}. Add it; maps count "
            "from 1."
        )
    return distinct([named[number] for number in numbers])
