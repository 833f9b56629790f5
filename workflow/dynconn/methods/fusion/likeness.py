"""How alike two atoms are, on any two meshes."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter

from dynconn.methods.fusion.model import Atoms

SAME_ATOM = 0.6
"""The likeness from which two atoms count as one."""
_VOXEL_MM, _BLUR_MM = 8.0, 10.0
_CORNER, _GRID = np.array([-96.0, -128.0, -80.0]), (24, 28, 24)


class Signature(NamedTuple):
    kind: str
    image: np.ndarray
    """The map, blurred on a grid in MNI space, with unit norm."""
    spectrum: np.ndarray


def signatures(atoms: Atoms, positions: np.ndarray) -> list[Signature]:
    cells = np.ravel_multi_index(((positions - _CORNER) // _VOXEL_MM).astype(int).T, _GRID, "clip")
    found = []
    for kind, weights, spectrum in zip(atoms.kinds, atoms.maps.T, atoms.spectra.T, strict=True):
        image = np.bincount(cells, weights, np.prod(_GRID)).reshape(_GRID)
        image = gaussian_filter(image, _BLUR_MM / _VOXEL_MM).ravel()
        found.append(Signature(kind, image / (np.linalg.norm(image) or 1), spectrum))
    return found


def likeness(first: list[Signature], second: list[Signature]) -> np.ndarray:
    """For each pair, the cosine of the blurred maps times that of the spectra; 0 across kinds."""
    kinds, images, spectra = map(np.array, zip(*first, strict=True))
    other_kinds, other_images, other_spectra = map(np.array, zip(*second, strict=True))
    spectral = np.where(kinds[:, None] == "fmri", 1, spectra @ other_spectra.T)
    return (kinds[:, None] == other_kinds) * (images @ other_images.T) * spectral
