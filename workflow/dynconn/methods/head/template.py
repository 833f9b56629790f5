"""Lead fields of the template head, made without a download.

The inner skull is fsaverage's, as MNE ships it. The outer skull and the scalp are shells at fixed
distances from it, not anatomy.
"""

from dataclasses import dataclass
from functools import cache

import mne
import numpy as np

from dynconn.methods.head import bem, mesh
from dynconn.methods.head.cortex import package_folder

_SHELL_VERTICES = 642
_DIPOLES_AT_ONCE = 256


@dataclass(frozen=True)
class Tissues:
    """Brain, skull and scalp."""

    conductivities: tuple[float, float, float] = (0.3, 0.006, 0.3)
    """In S/m."""
    offsets: tuple[float, float, float] = (0.0, 6.0, 12.0)
    """How far each one's outer border lies from the inner skull, in millimetres."""


TEMPLATE = Tissues()
OTHER_HEAD = Tissues((0.33, 0.0132, 0.33), (1.0, 8.5, 14.0))
"""For simulators: a thicker skull that conducts twice as well, so that no test inverts the
very model that made its data."""


@cache
def _inner_skull() -> tuple[np.ndarray, np.ndarray]:
    file = package_folder("mne") / "data/fsaverage/fsaverage-inner_skull-bem.fif"
    surface = mne.read_bem_surfaces(file, verbose="error")[0]
    return 1000 * surface["rr"], surface["tris"]


def _coarser(faces: np.ndarray) -> np.ndarray:
    """Undoes one subdivision: each inner triangle joins the midpoints of a coarse one's edges."""
    n_kept = len(faces) // 8 + 2
    ends = mesh.adjacency(faces, faces.max() + 1)[n_kept:, :n_kept].indices.reshape(-1, 2)
    edges = ends[faces[(faces >= n_kept).all(axis=1)] - n_kept]
    following = np.roll(edges, -1, axis=1)
    first_shared = (edges[..., :1] == following).any(axis=2)
    return np.where(first_shared, edges[..., 0], edges[..., 1])


@cache
def shells(
    tissues: Tissues = TEMPLATE, n_vertices: int = _SHELL_VERTICES
) -> tuple[list[np.ndarray], np.ndarray]:
    """The three borders in MNI millimetres, from the inside out, and the faces that they share."""
    points, faces = _inner_skull()
    while faces.max() >= n_vertices:
        faces = _coarser(faces)
    points = points[:n_vertices]
    normals = mesh.unit(mesh.vertex_normals(points, faces))
    return [points + offset * normals for offset in tissues.offsets], faces


@cache
def head_to_mni() -> np.ndarray:
    """The 4 × 4 affine from head coordinates in metres to MNI millimetres."""
    file = package_folder("mne") / "data/fsaverage/fsaverage-trans.fif"
    return np.diag([1000, 1000, 1000, 1]) @ mne.read_trans(file, verbose="error")["trans"]


def electrode_weights(electrodes: np.ndarray, tissues: Tissues = TEMPLATE) -> np.ndarray:
    """Channel × scalp vertex weights for electrodes in head coordinates (metres)."""
    borders, faces = shells(tissues)
    placed = electrodes @ head_to_mni()[:3, :3].T + head_to_mni()[:3, 3]
    return mesh.ray_weights(borders[-1], faces, placed)


@cache
def _transfer(tissues: Tissues) -> np.ndarray:
    borders, faces = shells(tissues)
    in_metres = [border / 1000 for border in borders]
    return bem.transfer_matrix(in_metres, faces, tissues.conductivities, np.eye(_SHELL_VERTICES))


def scalp_field(
    positions: np.ndarray, tissues: Tissues = TEMPLATE, weights: np.ndarray | None = None
) -> np.ndarray:
    """Scalp vertex × source × 3 potentials in V per A·m, or their sums under `weights`."""
    transfer = _transfer(tissues) if weights is None else weights @ _transfer(tissues)
    transfer, skull = transfer.astype(np.float32), shells(tissues)[0][0] / 1000
    field = np.empty((len(transfer), len(positions), 3), np.float32)
    for start in range(0, len(positions), _DIPOLES_AT_ONCE):
        some = slice(start, start + _DIPOLES_AT_ONCE)
        free = bem.free_potentials(skull, positions[some] / 1000).reshape(len(skull), -1)
        field[:, some] = (transfer @ free).reshape(len(transfer), 3, -1).transpose(0, 2, 1)
    return field


def template_lead_field(
    electrodes: np.ndarray, positions: np.ndarray, tissues: Tissues = TEMPLATE
) -> np.ndarray:
    """Channel × source × 3 potentials in V per A·m, for dipoles along the MNI axes.

    `electrodes` are head coordinates in metres and `positions` MNI millimetres. The offset is
    arbitrary, so apply the data's reference.
    """
    return scalp_field(positions, tissues, electrode_weights(electrodes, tissues)).astype(float)


def along(lead_field: np.ndarray, normals: np.ndarray) -> np.ndarray:
    """The channel × source lead field of dipoles with fixed directions."""
    return np.einsum("csk,sk->cs", lead_field, normals)
