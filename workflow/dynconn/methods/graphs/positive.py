"""The geometry of positive definite … × node × node matrices."""

from collections.abc import Callable

import numpy as np

RIDGE = 1e-3


def map_eigenvalues(
    matrices: np.ndarray, function: Callable[[np.ndarray], np.ndarray]
) -> np.ndarray:
    """U f(Λ) Uᵀ of symmetric matrices."""
    values, vectors = np.linalg.eigh(matrices)
    return vectors * function(values)[..., None, :] @ vectors.mT


def lifted(values: np.ndarray, ridge: float = RIDGE) -> np.ndarray:
    """Eigenvalues made positive: negative ones become zero, then all rise by `ridge` × their mean.

    A reference or a short window leaves a covariance singular. The zero matrix becomes ridge × I.
    """
    values = np.maximum(values, 0)
    mean = values.mean(axis=-1, keepdims=True)
    return values + ridge * np.where(mean > 0, mean, 1)


def positive_definite(matrices: np.ndarray, ridge: float = RIDGE) -> np.ndarray:
    """The matrices with `lifted` eigenvalues."""
    return map_eigenvalues(matrices, lambda values: lifted(values, ridge))


def logarithm(matrices: np.ndarray, ridge: float = RIDGE) -> np.ndarray:
    """The matrix logarithm, after lifting the eigenvalues."""
    return map_eigenvalues(matrices, lambda values: np.log(lifted(values, ridge)))


def inverse_root(matrices: np.ndarray) -> np.ndarray:
    """A^(−1/2) of positive definite matrices: the whitener of a covariance."""
    return map_eigenvalues(matrices, lambda values: values**-0.5)


def riemannian_distance(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The affine-invariant distance ‖log(A^(−1/2) B A^(−1/2))‖ (Förstner and Moonen 2003).

    Both must be positive definite. Leading axes broadcast; put a shared baseline first.
    """
    whitener = inverse_root(first)
    ratios = np.linalg.eigvalsh(whitener @ second @ whitener)
    return np.linalg.norm(np.log(ratios), axis=-1)


def flatten(matrices: np.ndarray) -> np.ndarray:
    """The upper triangles of symmetric matrices, as vectors that keep the Frobenius norm."""
    first, second = np.triu_indices(matrices.shape[-1])
    return matrices[..., first, second] * np.where(first == second, 1, np.sqrt(2))
