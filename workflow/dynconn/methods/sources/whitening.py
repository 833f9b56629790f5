"""Referencing and whitening in one matrix, for all electrodes or for a fold of them."""

import numpy as np
from scipy import linalg

N_FOLDS = 3
_LEAST_SHRINKAGE = 0.1


def noise_covariance(noise: np.ndarray) -> np.ndarray:
    """Of trial × channel × time noise, shrunk towards white noise.

    The floor on the shrinkage keeps directions that interpolation or ICA emptied from
    magnifying the head model's error.
    """
    samples = np.hstack(list(noise - noise.mean(axis=1, keepdims=True)))
    size, count = samples.shape
    sample = samples @ samples.T / count
    shrinkage = max(_LEAST_SHRINKAGE, size / (size + count))
    return (1 - shrinkage) * sample + shrinkage * np.trace(sample) / size * np.eye(size)


def whitener(covariance: np.ndarray, order: np.ndarray | None = None) -> np.ndarray:
    """(channels − 1) × channels: rows that ignore the reference and carry independent unit noise.

    The first k − 1 rows use only the first k channels of `order`.
    """
    size = len(covariance)
    contrasts = np.zeros((size - 1, size))
    contrasts[:, np.arange(size) if order is None else order] = linalg.helmert(size)
    factor = np.linalg.cholesky(contrasts @ covariance @ contrasts.T)
    return linalg.solve_triangular(factor, contrasts, lower=True)


def electrode_folds(
    covariance: np.ndarray, rng: np.random.Generator
) -> list[tuple[np.ndarray, np.ndarray]]:
    """For each fold, the whiteners of the training electrodes and of the held-out ones.

    The second keeps only what the training electrodes' noise cannot predict. Otherwise a solver
    would gain from fitting background activity, which neighbouring electrodes share.
    """
    parts = np.array_split(rng.permutation(len(covariance)), N_FOLDS)
    folds = []
    for index, held_out in enumerate(parts):
        matrix = whitener(
            covariance, np.concatenate([*parts[:index], *parts[index + 1 :], held_out])
        )
        folds.append((matrix[: -len(held_out)], matrix[-len(held_out) :]))
    return folds


def depth_weights(gain: np.ndarray, depth: float) -> np.ndarray:
    """Factors for the sources of a whitened gain; at `depth` 1 all reach the sensors alike."""
    norms = np.sqrt(np.einsum("cso,cso->s", gain, gain))
    norms = np.maximum(norms, 1e-6 * norms.max())
    return norms**-depth / (norms ** (1 - depth)).max()
