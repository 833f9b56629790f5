"""Reads CIFTI series, parcellated or dense, as regions."""

from pathlib import Path
from typing import Any

import nibabel as nib
import numpy as np
import pandas as pd
from nibabel.cifti2 import BrainModelAxis, LabelAxis, ParcelsAxis, SeriesAxis

from dynconn.errors import InputError
from dynconn.io.fmri.atlas import distinct, label_means
from dynconn.io.fmri.images import reading


def read_cifti(path: Path, atlas_path: Path | None) -> tuple[pd.DataFrame, float | None]:
    """Volume × region series and the TR. Without an atlas, a dense file gives its structures."""
    data, (time, sites) = _load(path)
    if not isinstance(time, SeriesAxis) or not isinstance(sites, BrainModelAxis | ParcelsAxis):
        raise InputError(f"{path} holds no time series. Give a .dtseries.nii or .ptseries.nii.")
    # Some programs write milliseconds, and call them seconds.
    tr = (time.step / 1000 if time.step > 30 else time.step) if time.unit == "SECOND" else None
    if isinstance(sites, ParcelsAxis):
        return pd.DataFrame(data.astype(float), columns=distinct(sites.name.tolist())), tr
    labels, names = _atlas_labels(path, sites, atlas_path) if atlas_path else _structures(sites)
    live = np.ptp(data, axis=0) > 0
    series = label_means(data.T[live], labels[live], np.array(list(names)))
    return pd.DataFrame(series.T, columns=distinct(list(names.values()))), tr


def _load(path: Path) -> tuple[np.ndarray, list[Any]]:
    with reading(path):
        image: Any = nib.load(path)
        axes = [image.header.get_axis(number) for number in range(2)]
        return image.get_fdata(dtype=np.float32), axes


def _structures(sites: BrainModelAxis) -> tuple[np.ndarray, dict[int, str]]:
    labels, names = pd.factorize(sites.name)
    plain = (name.removeprefix("CIFTI_STRUCTURE_").lower() for name in names)
    return labels, dict(enumerate(plain))


def _atlas_labels(
    path: Path, sites: BrainModelAxis, atlas_path: Path
) -> tuple[np.ndarray, dict[int, str]]:
    """Each site's label, 0 where the atlas lacks the site; and the names of the labels in use."""
    if not atlas_path.name.lower().endswith(".dlabel.nii"):
        raise InputError(f"{path} is a CIFTI file, so `atlas` must be a .dlabel.nii file.")
    values, (table, places) = _load(atlas_path)
    if not isinstance(table, LabelAxis) or not isinstance(places, BrainModelAxis):
        raise InputError(f"{atlas_path} holds no labels. Give a dense label file.")
    meshes = (size == sites.nvertices.get(name, size) for name, size in places.nvertices.items())
    grids = [axis.affine for axis in (sites, places) if axis.affine is not None]
    if not (all(meshes) and all(np.allclose(grid, grids[0]) for grid in grids)):
        raise InputError(
            f"{path} and {atlas_path} differ in their meshes or voxels. Give the atlas at the "
            "resolution of the data."
        )
    label_of = dict(zip(_keys(places), values[0].round().astype(int).tolist(), strict=True))
    names = {n: table.label[0].get(n, (str(n),))[0] for n in sorted(set(label_of.values()) - {0})}
    return np.array([label_of.get(key, 0) for key in _keys(sites)]), names


def _keys(sites: BrainModelAxis) -> list[tuple[Any, ...]]:
    """A vertex is known by its structure and number, and a voxel by its place alone."""
    rows = zip(sites.name.tolist(), sites.vertex.tolist(), sites.voxel.tolist(), strict=True)
    return [(name, vertex) if vertex >= 0 else tuple(voxel) for name, vertex, voxel in rows]
