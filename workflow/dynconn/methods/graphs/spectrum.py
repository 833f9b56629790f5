"""Bands of eigenpairs of symmetric … × node × node matrices, in descending order."""

import numpy as np

_TIE = 1e-9
_ROUNDING = 1e-10


def descending_eigenpairs(matrices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The eigenvalues, largest first, and their eigenvectors as columns."""
    values, vectors = np.linalg.eigh(matrices)
    return values[..., ::-1], vectors[..., ::-1]


def numerical_rank(values: np.ndarray) -> int:
    """How many of one covariance's eigenvalues are more than single-precision rounding."""
    return int(np.count_nonzero(values > _ROUNDING * values.max()))


def scaled_band(fractions: tuple[float, float], rank: int) -> slice:
    """The eigenpairs between two fractions of the rank, at least one.

    (0.25, 0.5) is the 17th to the 32nd of 64, and the 5th to the 8th of 16.
    """
    start = min(round(fractions[0] * rank), rank - 1)
    return slice(start, max(round(fractions[1] * rank), start + 1))


def characteristic_response(matrices: np.ndarray, band: slice = slice(None)) -> np.ndarray:
    """The sub-band CRV r = Σ λₖ|uₖ| over the band, … × node (after Maheshwari 2022).

    The absolute value is entry by entry, since an eigenvector's sign is arbitrary. So is the basis
    of a repeated eigenvalue: there each |uₖ| becomes the root mean square over that eigenspace's
    vectors, which depends on its projector alone.
    """
    return response_of(*descending_eigenpairs(matrices), band)


def response_of(values: np.ndarray, vectors: np.ndarray, band: slice) -> np.ndarray:
    """The `characteristic_response` from `descending_eigenpairs`."""
    tied = -np.diff(values) <= _TIE * np.abs(values).max(axis=-1, keepdims=True, initial=0)
    spaces = np.cumsum(np.insert(~tied, 0, False, axis=-1), axis=-1)
    together = spaces[..., :, None] == spaces[..., None, band]
    sizes = np.sqrt(vectors**2 @ (together / together.sum(axis=-2, keepdims=True)))
    return (sizes * values[..., None, band]).sum(axis=-1)


def principal_angles(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The angles in radians, smallest first, between the spans of orthonormal columns."""
    return np.arccos(np.minimum(np.linalg.svd(first.mT @ second, compute_uv=False), 1))
