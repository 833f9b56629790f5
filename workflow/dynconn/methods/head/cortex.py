"""Source spaces on the fsaverage cortex (Fischl et al. 1999), from the surfaces in nilearn."""

from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from dynconn.methods.head import mesh

SIDES = ("left", "right")
N_SOURCES = 5124
# The first so many vertices of a hemisphere form a subdivided icosahedron.
_ICOSAHEDRA = (42, 162, 642, 2562, 10242)


@dataclass(frozen=True)
class Cortex:
    """Sources on a cortex, those of the left hemisphere first."""

    positions: np.ndarray
    """Source × 3, in MNI millimetres."""
    normals: np.ndarray
    """Source × 3 unit vectors that point out of the cortex."""
    faces: np.ndarray
    """Triangle × 3 source numbers."""
    hemispheres: np.ndarray
    """0 for left, 1 for right."""
    vertices: np.ndarray
    """Each source's vertex number on its hemisphere's FreeSurfer surface."""

    def laplacian(self) -> sparse.csr_array:
        return mesh.laplacian(self.faces, len(self.positions))


def package_folder(name: str) -> Path:
    """Where a package is installed. Importing it would cost seconds."""
    spec = find_spec(name)
    if not (spec and spec.origin):
        raise ModuleNotFoundError(f"No module named '{name}'")
    return Path(spec.origin).parent


@cache
def fsaverage5(kind: str, side: str) -> tuple[np.ndarray, ...]:
    """Points and faces of `white`, `pial`, `infl` or `sphere`, or the values of `sulc`."""
    from nibabel.gifti import GiftiImage  # Steps that read a stored head model do without.

    file = package_folder("nilearn") / f"datasets/data/fsaverage5/{kind}_{side}.gii.gz"
    arrays = [array.data for array in GiftiImage.from_filename(file).darrays]
    return tuple(array.astype(float if array.dtype.kind == "f" else int) for array in arrays)


@cache
def template_cortex(n_sources: int = N_SOURCES) -> Cortex:
    """Evenly spread sources on the white surface; 5,124 are MNE's `ico4`, 20,484 its `ico5`.

    Each normal is the mean over the patch of cortex that its source stands for.
    """
    counts = (n_sources - n_sources // 2, n_sources // 2)
    parts = []
    for number, (side, count) in enumerate(zip(SIDES, counts, strict=True)):
        (white, fine_faces), sphere = fsaverage5("white", side), fsaverage5("sphere", side)[0]
        chosen = _spread(sphere, count)
        normals = np.zeros((count, 3))
        patches = KDTree(sphere[chosen]).query(sphere)[1]
        np.add.at(normals, patches, mesh.vertex_normals(white, fine_faces))
        faces = mesh.sphere_faces(sphere[chosen]) + number * counts[0]
        parts.append((white[chosen], mesh.unit(normals), faces, np.full(count, number), chosen))
    return Cortex(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))


def _spread(sphere: np.ndarray, count: int) -> np.ndarray:
    """The vertices of an icosahedron, or else those nearest to a Fibonacci lattice."""
    if count in _ICOSAHEDRA:
        return np.arange(count)
    if not 12 <= count <= 4098:
        raise ValueError("The template takes 24 to 8,196 sources, or 20,484.")
    height = 1 - (2 * np.arange(count) + 1) / count
    around = np.sqrt(1 - height**2) * np.exp(1j * np.pi * (3 - np.sqrt(5)) * np.arange(count))
    lattice = np.column_stack([around.real, around.imag, height])
    return np.sort(KDTree(mesh.unit(sphere)).query(lattice)[1])
