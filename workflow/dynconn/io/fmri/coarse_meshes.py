"""FreeSurfer's fsaverage2 to 4 have the first vertices of fsaverage5, but in another order."""

import numpy as np
from scipy.spatial import KDTree

from dynconn.methods.head.cortex import fsaverage5, package_folder
from dynconn.methods.head.mesh import unit

GRADES = {162: 2, 642: 3, 2562: 4}
_CLEARLY_SMOOTHER = 0.05


def freesurfer_order(n_vertices: int) -> np.ndarray:
    """For each vertex of such a mesh, its number on fsaverage5. Both hemispheres have one order."""
    if n_vertices not in GRADES:
        return np.arange(n_vertices)
    from mne import read_bem_surfaces  # Slow to import, and finer meshes do without.

    icosahedra = package_folder("mne") / "data/icos.fif.gz"
    points = read_bem_surfaces(icosahedra, s_id=9000 + GRADES[n_vertices], verbose=False)["rr"]
    return KDTree(unit(fsaverage5("sphere", "left")[0])).query(points)[1]


def in_fsaverage5_order(series: np.ndarray) -> np.ndarray:
    """Of vertex × volume series. A file that was cut from fsaverage5 shows by its smoothness."""
    if len(series) not in GRADES:
        return series
    moved = series[np.argsort(freesurfer_order(len(series)))]
    return series if _smoothness(series) > _smoothness(moved) + _CLEARLY_SMOOTHER else moved


def _smoothness(series: np.ndarray) -> float:
    """The mean correlation of each vertex with the nearest."""
    points = fsaverage5("sphere", "left")[0][: len(series)]
    centred = np.nan_to_num(series - series.mean(axis=1, keepdims=True))
    scaled = centred / np.linalg.norm(centred, axis=1, keepdims=True).clip(1e-30)
    return float((scaled * scaled[KDTree(points).query(points, k=2)[1][:, 1]]).sum(axis=1).mean())
