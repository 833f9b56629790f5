"""Reads prepared input: the `.mat` or `.npz` file of a recording's `arrays` column."""

from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from dynconn.errors import InputError, concerning, listing
from dynconn.io.tables.text import require_file

_AXES = {
    "spectrum": ("channels", "frequencies", "volumes"),
    "bold": ("sites", "volumes"),
    "leadfield": ("channels", "sites"),
    "vertices": ("sites", "coordinates"),
    "faces": ("triangles", "corners"),
    "laplacian": ("sites", "sites"),
    "frequencies": ("frequencies",),
}


@dataclass(frozen=True)
class Prepared:
    """The arrays that the file holds; the others are None. Their shapes agree."""

    path: Path
    spectrum: Any = None
    bold: Any = None
    leadfield: Any = None
    vertices: Any = None
    faces: Any = None
    """Counts from 0, however the file counts."""
    laplacian: Any = None
    """A sparse array."""
    frequencies: Any = None

    def require(self, *names: str) -> None:
        present = [each.name for each in fields(self)[1:] if getattr(self, each.name) is not None]
        if absent := [name for name in names if name not in present]:
            wanted = (f"`{name}` ({' × '.join(_AXES[name])})" for name in absent)
            raise InputError(
                f"{self.path} lacks {listing(wanted)}. Add that, under exactly this name. Of the "
                f"names that dynconn reads, the file has: {listing(present) or 'none'}."
            )


def read_prepared(path: Path) -> Prepared:
    stored = _load(path)
    with concerning(path):
        arrays = {name: _numbers(name, stored[name]) for name in _AXES if name in stored}
        _check_sizes(arrays)
        if "faces" in arrays:
            arrays["faces"] = _from_zero(arrays["faces"], arrays.get("vertices"))
    return Prepared(path, **arrays)


def _load(path: Path) -> dict[str, Any]:
    require_file(path)
    if path.suffix.lower() not in (".mat", ".npz"):
        raise InputError(f"{path} is neither .mat nor .npz. Save the arrays in one of the two.")
    try:
        if path.suffix.lower() == ".npz":
            with np.load(path, allow_pickle=False) as file:
                return {name.lower(): file[name] for name in file if name.lower() in _AXES}
        return {name.lower(): value for name, value in _load_matlab(path).items()}
    except Exception as error:
        raise InputError(
            f"{path} cannot be read ({error}). Save it again, with plain numeric arrays."
        ) from error


def _load_matlab(path: Path) -> dict[str, Any]:
    from scipy.io import loadmat

    try:
        return loadmat(path)
    except NotImplementedError:
        from pymatreader import read_mat  # Only MATLAB's version 7.3 needs it.

        return read_mat(path)


def _numbers(name: str, value: Any) -> Any:
    if sparse.issparse(value):
        value = value if name == "laplacian" else value.toarray()
    else:
        value = np.ravel(value) if name == "frequencies" else np.asarray(value)
    if value.dtype.kind not in "biuf":
        raise InputError(f"`{name}` does not hold real numbers. Save it as a plain numeric array.")
    if value.ndim != len(_AXES[name]) or 0 in value.shape:
        shape = " × ".join(map(str, value.shape)) or "one number"
        raise InputError(f"`{name}` is {shape}. Save it as {' × '.join(_AXES[name])}.")
    value = sparse.csr_array(value, dtype=float) if name == "laplacian" else value.astype(float)
    # Gaps in the BOLD signal are left out later, and reported.
    if name != "bold" and not np.isfinite(value.data if name == "laplacian" else value).all():
        raise InputError(f"`{name}` holds NaN or infinite values. Remove or fill them.")
    return value


def _check_sizes(arrays: dict[str, Any]) -> None:
    if "vertices" in arrays and arrays["vertices"].shape[1] != 3:
        raise InputError("`vertices` needs three columns: x, y and z in MNI millimetres.")
    first: dict[str, tuple[str, int]] = {}
    for name, array in arrays.items():
        for axis, size in zip(_AXES[name], array.shape, strict=True):
            other, expected = first.setdefault(axis, (name, size))
            if size != expected:
                shapes = (f"`{each}` as {' × '.join(_AXES[each])}" for each in {other: 0, name: 0})
                cause = "the EEG and the fMRI differ in length: " if axis == "volumes" else ""
                raise InputError(
                    f"{cause}`{other}` has {expected} {axis}, but `{name}` has {size}. Give them "
                    f"the same {axis}, and save {' and '.join(shapes)}."
                )


def _from_zero(faces: np.ndarray, vertices: np.ndarray | None) -> np.ndarray:
    corners = faces.astype(int) - (faces.min() >= 1)
    beyond = vertices is not None and corners.max() >= len(vertices)
    if faces.shape[1] != 3 or (faces % 1).any() or corners.min() < 0 or beyond:
        raise InputError("`faces` needs three columns of row numbers of `vertices`, from 0 or 1.")
    return corners
