"""A boundary element model of nested shells, in SI units.

Linear collocation (de Munck 1992) with the isolated-skull approach (Hämäläinen and Sarvas 1989).
Unlike MNE's, it integrates over all triangles at once and solves only for the wanted points.
"""

from collections.abc import Sequence

import numpy as np
from scipy import linalg, sparse

from dynconn.methods.head.mesh import face_normals, unit

_CHUNK = 16


def double_layer(
    observers: np.ndarray, points: np.ndarray, faces: np.ndarray, own: bool = False
) -> np.ndarray:
    """D: observer × vertex integrals of each vertex's hat function over solid angle, over 4π.

    With `own`, the observers are the mesh's own vertices, where the rows sum to ½.
    """
    corners, normals = points[faces.T], face_normals(points, faces)
    edges = np.roll(corners, -1, axis=0) - corners
    lengths, facing = np.linalg.norm(edges, axis=2), unit(normals)
    gradients = np.cross(normals, np.roll(edges, -1, axis=0)) / (normals**2).sum(1)[:, None]
    outward = np.cross(edges / lengths[..., None], facing)
    slopes = np.einsum("cfk,efk->cef", gradients, outward)
    offsets = 1 - np.einsum("cfk,cfk->cf", gradients, corners)
    gather = sparse.csr_array((np.ones(faces.size), (faces.T.ravel(), np.arange(faces.size))))
    matrix = np.empty((len(observers), len(points)))
    for start in range(0, len(observers), _CHUNK):
        here = observers[start : start + _CHUNK]
        distances = np.linalg.norm(here[:, None] - points, axis=2)
        near, far = distances[:, faces.T], distances[:, np.roll(faces.T, -1, axis=0)]
        heights = (corners[0] * facing).sum(axis=1) - here @ facing.T
        # The solid angle of a triangle (van Oosterom and Strackee 1983).
        products = (near**2 + far**2 - lengths**2) / 2
        below = near.prod(axis=1) + (products * np.roll(far, -1, axis=1)).sum(axis=1)
        angles = 2 * np.arctan2(heights * np.linalg.norm(normals, axis=1), below)
        along = np.log((near + far + lengths) / np.maximum(near + far - lengths, 1e-12))
        hats = (here @ gradients.reshape(-1, 3).T).reshape(near.shape) + offsets
        parts = hats * angles[:, None] - heights[:, None] * np.einsum("cef,oef->ocf", slopes, along)
        parts *= (near.min(axis=1) > 0)[:, None]
        matrix[start : start + _CHUNK] = (gather @ parts.reshape(len(here), -1).T).T
    matrix /= 4 * np.pi
    return _with_own_angle(matrix, faces) if own else matrix


def _with_own_angle(matrix: np.ndarray, faces: np.ndarray) -> np.ndarray:
    """Flat triangles hide the angle around a vertex: half goes to it, half to its neighbours."""
    missing = 0.5 - matrix.sum(axis=1)
    vertex, neighbour = faces.ravel(), np.roll(faces, 1, axis=1).ravel()
    matrix[vertex, neighbour] += (missing / 2 / np.bincount(vertex))[vertex]
    return matrix + np.diag(missing / 2)


def transfer_matrix(
    shells: Sequence[np.ndarray],
    faces: np.ndarray,
    conductivities: Sequence[float],
    pickup: np.ndarray,
) -> np.ndarray:
    """Maps `free_potentials` on the innermost shell to `pickup` @ those on the outermost.

    The shells share their faces and run from the inside out. The isolated brain obeys
    (½ − D)U = φ/σ₁, and the rest of the potential has the source term −σ₂(D + ½)U.
    """
    size, inside = len(shells[0]), np.asarray(conductivities)
    outside = np.append(inside[1:], 0)
    layers = np.block([[double_layer(a, b, faces, a is b) for b in shells] for a in shells])
    system = np.diag(np.repeat(inside + outside, size) / 2)
    system -= layers * np.repeat(inside - outside, size)
    wanted = np.pad(pickup, ((0, 0), (len(system) - size, 0)))
    # Adding a constant fixes the potential's free offset.
    response = linalg.solve(system.T + inside[0] / len(system), wanted.T, assume_a="gen").T
    leak = -inside[1] * (response @ layers[:, :size] + response[:, :size] / 2)
    isolated = np.eye(size) / 2 - layers[:size, :size] + 1 / size
    return linalg.solve(isolated.T, leak.T, assume_a="gen").T / inside[0]


def free_potentials(points: np.ndarray, dipoles: np.ndarray) -> np.ndarray:
    """φ: point × 3 × dipole potentials of unit dipoles in an endless medium of 1 S/m."""
    offsets = points.astype(np.float32)[:, :, None] - dipoles.T.astype(np.float32, order="C")
    squares = np.einsum("pkd,pkd->pd", offsets, offsets)
    offsets /= (np.float32(4 * np.pi) * squares * np.sqrt(squares))[:, None]
    return offsets
