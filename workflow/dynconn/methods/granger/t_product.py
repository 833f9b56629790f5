"""Granger causality by the t-product (Karahan 2015, section 5.4).

The Yule–Walker equations R₁ ⋆ A = R₂ are embedded in a circulant, and solved with shrunken singular
values: A = V ⋆ ρ(D)⁻¹ ⋆ Uᵀ ⋆ R₂. The embedding adds equations that the true A does not satisfy, so
the estimate stays biased however long the recording is.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from dynconn.methods.granger.lagged import Lagged
from dynconn.methods.granger.model import Autoregression
from dynconn.methods.granger.t_algebra import (
    circulant_embedding,
    t_inverse,
    t_product,
    t_svd,
    t_transpose,
    to_faces,
)


class Shrinkage(NamedTuple):
    strength: float
    """λ of equation 5.19, over the number of sites."""
    mixture: float
    """α: singular values are drawn towards ((1 − α) / α)^¼."""

    def __call__(self, singular: np.ndarray) -> np.ndarray:
        """√ρ(d²), in a form that stays exact as λα goes to zero (Chi and Lange 2014)."""
        pulled = singular**2 + self.strength * (1 - self.mixture)
        return np.sqrt(2 * pulled / (1 + np.sqrt(1 + 4 * self.strength * self.mixture * pulled)))


SHRINKAGES = tuple(
    Shrinkage(*pair) for pair in product(np.logspace(-3, 7, 11).tolist(), (1e-12, 1e-6, 1e-2, 0.5))
)


def covariances(data: Lagged) -> np.ndarray:
    """Site × site × lag, from lag 0: R(q) = E[x_{t−q} x_tᵀ] (equation 5.12)."""
    shifted = np.concatenate([data.present[:, None], data.past], axis=1)
    return np.tensordot(shifted, data.present, axes=(0, 0)).transpose(1, 2, 0) / data.n_rows


class _Equations:
    """The embedded equations, diagonalised once for all shrinkages.

    They are written in a basis of the data's span, which changes nothing and is at most as large
    as the recording is long.
    """

    def __init__(self, data: Lagged) -> None:
        self.data, self.basis = data, _span(data)
        tensor = covariances(data.mixed(self.basis).centred())
        # The faces are Hermitian: their singular values are the sizes of their eigenvalues.
        self.values, self.vectors = np.linalg.eigh(to_faces(circulant_embedding(tensor[:, :, :-1])))
        right = to_faces(circulant_embedding(tensor[:, :, 1:]))
        self.rotated = self.vectors.conj().transpose(0, 2, 1) @ right

    def _gains(self, shrinkage: Shrinkage) -> np.ndarray:
        # The sign of a zero is left open by the SVD; it is positive, as in a covariance.
        negative = self.values < -1e-10 * np.abs(self.values).max()
        return np.where(negative, -1, 1) / shrinkage(np.abs(self.values))

    def solve(self, shrinkage: Shrinkage) -> Autoregression:
        faces = (self.vectors * self._gains(shrinkage)[:, None]) @ self.rotated
        reduced = np.fft.irfft(faces, axis=0)[: self.data.n_lags]
        own = np.zeros((self.data.n_lags, self.data.n_sites))
        return Autoregression(own, self.basis @ reduced, self.basis.T).through_means(self.data)

    def errors(self, unseen: Lagged) -> np.ndarray:
        """Each shrinkage's squared error in the span, by Parseval's theorem and without solving."""
        past, present = self.data.past.mean(axis=0), self.data.present.mean(axis=0)
        unseen = Lagged(unseen.past - past, unseen.present - present).mixed(self.basis)
        spectra = np.fft.rfft(unseen.past, n=2 * unseen.n_lags, axis=1).conj() / unseen.n_lags
        spectra[:, [0, -1]] /= 2
        turned = (spectra.transpose(1, 0, 2) @ self.vectors).transpose(1, 0, 2)
        left = np.stack([turned.real, -turned.imag], axis=1)
        right = np.stack([self.rotated.real, self.rotated.imag])
        predictions = (np.tensordot(left * self._gains(each), right, 3) for each in SHRINKAGES)
        return np.array([((unseen.present - each) ** 2).sum() for each in predictions])


def fit_t_product(data: Lagged, shrinkage: Shrinkage) -> Autoregression:
    return _Equations(data).solve(shrinkage)


def choose_shrinkage(data: Lagged) -> Shrinkage:
    """The λ and α that best predict stretches of time left out in turn."""
    errors = sum(_Equations(seen).errors(unseen) for seen, unseen in data.folds())
    return SHRINKAGES[int(np.argmin(errors))]


def _span(data: Lagged) -> np.ndarray:
    """Orthonormal columns that span every volume."""
    if data.n_sites <= data.n_rows:
        return np.eye(data.n_sites)
    # Only a row that starts a stretch of time has a past that is no other row's present.
    starts = np.r_[True, (data.past[1:, 0] != data.present[:-1]).any(axis=1)]
    volumes = np.concatenate([data.present, data.past[starts].reshape(-1, data.n_sites)])
    _, singular, right = np.linalg.svd(volumes, full_matrices=False)
    return right[singular > 1e-9 * singular[0]].T


def solve_exactly(data: Lagged) -> np.ndarray:
    """The lag × source × target solution of the Yule–Walker equations themselves.

    Conjugate gradients multiply by the block Toeplitz matrix through its circulant, and take the
    t-inverse as their preconditioner. There is no shrinkage, so rows must far outnumber sites.
    """
    from scipy.sparse.linalg import LinearOperator, cg

    tensor = covariances(data.centred())
    right, circulant = tensor[:, :, 1:], circulant_embedding(tensor[:, :, :-1])
    # The circulant may be indefinite, which a preconditioner must not be.
    _, singular, vectors = t_svd(circulant)
    inverse = t_product(t_product(vectors, t_inverse(singular)), t_transpose(vectors))

    def operator(left: np.ndarray) -> LinearOperator:
        def apply(flat: np.ndarray) -> np.ndarray:
            padded = np.pad(flat.reshape(right.shape), [(0, 0), (0, 0), (0, data.n_lags)])
            return t_product(left, padded)[:, :, : data.n_lags].ravel()

        return LinearOperator((right.size, right.size), apply, dtype=float)

    solution, failed = cg(operator(circulant), right.ravel(), rtol=1e-10, M=operator(inverse))
    if failed:
        raise np.linalg.LinAlgError("The Yule–Walker equations are singular.")
    return solution.reshape(right.shape).transpose(2, 0, 1)
