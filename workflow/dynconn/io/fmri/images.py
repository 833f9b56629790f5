"""Reads fMRI images onto the fsaverage5 surface: NIfTI in MNI space, and fsaverage GIFTI."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import nibabel as nib
import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from dynconn.errors import InputError
from dynconn.io.fmri.coarse_meshes import in_fsaverage5_order
from dynconn.io.fmri.files import hemisphere_files, named_space
from dynconn.io.fmri.spaces import NORMALISE, declares_mni
from dynconn.io.tables.text import require_file
from dynconn.methods.head.cortex import SIDES, Cortex, fsaverage5

FSAVERAGE_SIZES = (162, 642, 2562, 10242, 40962, 163842)
_SECONDS = {"sec": 1.0, "msec": 1e-3, "usec": 1e-6}
_LEAST_COVERAGE = 0.8


def load_series(path: Path) -> Any:
    """A 4-D image, of which only the header has been read."""
    with reading(path):
        image: Any = nib.load(path)
    if image.ndim != 4 or image.shape[3] < 2:
        raise InputError(f"{path} is not a series of volumes. Give the run's 4-D image.")
    return image


def read_nifti(
    path: Path, assume_mni: bool, mesh: tuple[np.ndarray, np.ndarray] | None = None
) -> tuple[list[np.ndarray], float | None]:
    """Vertex × volume series of each fsaverage5 hemisphere, or of `mesh`, and the header's TR.

    A vertex is the mean of three depths of the grey matter, or NaN outside the field of view.
    """
    from nilearn.surface import vol_to_surf  # Slow to import, and GIFTI does without.

    image = load_series(path)
    declared = assume_mni or declares_mni(path, image)
    with reading(path):
        data = nib.Nifti1Image(np.nan_to_num(image.get_fdata(dtype=np.float32)), image.affine)
    if mesh:
        parts = [vol_to_surf(data, mesh, radius=3.0, n_samples=3)]
    else:
        pairs = [(fsaverage5("pial", side), fsaverage5("white", side)) for side in SIDES]
        depths = [0.2, 0.5, 0.8]
        parts = [vol_to_surf(data, pial, inner_mesh=white, depth=depths) for pial, white in pairs]
    covered = np.concatenate([np.ptp(part, axis=1) > 0 for part in parts]).mean()
    if covered == 0 or (covered < _LEAST_COVERAGE and not declared):
        raise InputError(
            f"{path} does not seem to be in MNI space: it has signal at {covered:.0%} of the MNI "
            f"cortex. {NORMALISE}"
        )
    return parts, header_tr(image.header)


def read_gifti(path: Path) -> tuple[list[np.ndarray], float | None]:
    """Vertex × volume series of both hemispheres, at most as fine as fsaverage5, and their TR."""
    if not (named_space(path) or "fsaverage").startswith("fsaverage"):
        raise InputError(
            f"{path} is on the surface '{named_space(path)}'. Resample it to fsaverage, as "
            "fMRIPrep does with `--output-spaces fsaverage5`."
        )
    files = hemisphere_files(path)
    if absent := [file for file in files if not file.exists()]:
        raise InputError(f"{path} needs its other hemisphere beside it, as {absent[0].name}.")
    (left, tr), (right, _) = (_read_hemisphere(file) for file in files)
    if left.shape[1] != right.shape[1]:
        raise InputError(
            f"{files[0]} has {left.shape[1]} volumes, but {files[1].name} has {right.shape[1]}. "
            "Give both hemispheres of one run."
        )
    return [left, right], tr


def to_source_mesh(hemispheres: list[np.ndarray], cortex: Cortex) -> np.ndarray:
    """Source × volume: at each source, the mean of the vertices with signal nearest to it.

    Nearness is measured on the sphere, so that no mean reaches across a sulcus.
    """
    pooled = []
    for number, (side, series) in enumerate(zip(SIDES, hemispheres, strict=True)):
        points, sources = (
            fsaverage5("sphere", side)[0],
            cortex.vertices[cortex.hemispheres == number],
        )
        # Each fsaverage5 vertex links the nearest row of `series` to the nearest source.
        rows = KDTree(points[: len(series)]).query(points)[1]
        live = (np.fmax.reduce(series, axis=1) > np.fmin.reduce(series, axis=1))[rows]
        nearest = KDTree(points[sources]).query(points)[1][live]
        shares = 1 / np.bincount(nearest, minlength=len(sources))[nearest]
        shape = (len(sources), len(series))
        pooled.append(sparse.csr_array((shares, (nearest, rows[live])), shape=shape) @ series)
    return np.concatenate(pooled)


def _read_hemisphere(path: Path) -> tuple[np.ndarray, float | None]:
    with reading(path):
        image: Any = nib.load(path)
        series = np.column_stack([array.data for array in image.darrays])
        step = float(image.darrays[0].meta.get("TimeStep", 0))
    if len(series) not in FSAVERAGE_SIZES:
        raise InputError(
            f"{path} has {len(series):,} vertices, which no fsaverage mesh has. Resample it to "
            "fsaverage, as fMRIPrep does with `--output-spaces fsaverage5`."
        )
    # FreeSurfer writes the step in milliseconds, other programs in seconds.
    # The finer meshes begin with the vertices of fsaverage5.
    return in_fsaverage5_order(series[:10242]), (step / 1000 if step > 30 else step) or None


def header_tr(header: Any) -> float | None:
    """None where the header has no unit of time, as programs that lose the TR leave it."""
    unit = header.get_xyzt_units()[1] if hasattr(header, "get_xyzt_units") else None
    return round(float(header.get_zooms()[3]) * _SECONDS.get(unit or "", 0.0), 6) or None


@contextmanager
def reading(path: Path) -> Iterator[None]:
    require_file(path)
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:
        cause = str(error).split("\n")[0]
        raise InputError(f"{path} cannot be read ({cause}). Copy or export it again.") from error
