"""PARAFAC of an EEG spectrum, with non-negative topographies and spectra."""

from typing import NamedTuple

import numpy as np
from tensorly.solvers.nnls import hals_nnls
from tensorly.tenalg import multi_mode_dot

_MOST_SWEEPS, _TOLERANCE, _TINY = 300, 1e-6, 1e-12


class Rhythms(NamedTuple):
    """S ≈ Σᵣ aᵣ ∘ fᵣ ∘ tᵣ. The first two have unit columns, so the time courses hold the size."""

    topographies: np.ndarray
    spectra: np.ndarray
    courses: np.ndarray
    explained: float
    """The share of the sum of squares that the model accounts for."""


def unit_columns(matrix: np.ndarray) -> np.ndarray:
    """Columns of zeros stay as they are."""
    norms = np.sqrt(np.einsum("ij,ij->j", matrix, matrix))
    return matrix / np.where(norms > 0, norms, 1)


def find_rhythms(
    spectrum: np.ndarray, n_atoms: int, rng: np.random.Generator, n_starts: int = 1
) -> Rhythms:
    """The best of several random starts on a channel × frequency × volume array.

    Hierarchical alternating least squares (Cichocki and Phan 2009). The outer loop is not
    tensorly's, which stops at a singular matrix when there is an atom too many.
    """
    fits = (_from_random_start(spectrum, n_atoms, rng) for _ in range(n_starts))
    best = max(fits, key=lambda fit: fit.explained)
    order = np.argsort(-np.linalg.norm(best.courses, axis=0))
    topographies, spectra, courses = (factor[:, order] for factor in best[:3])
    return Rhythms(topographies, spectra, courses, best.explained)


def best_courses(
    spectrum: np.ndarray, topographies: np.ndarray, spectra: np.ndarray
) -> tuple[np.ndarray, float]:
    """The least-squares time courses, and the sum of squares that they explain."""
    patterns = (topographies[:, None] * spectra).reshape(-1, spectra.shape[1])
    products = spectrum.reshape(len(patterns), -1).T @ patterns
    courses = products @ np.linalg.pinv(patterns.T @ patterns, hermitian=True)
    return courses, float(np.sum(courses * products))


def improve_factor(
    factor: np.ndarray, weighted: np.ndarray, other: np.ndarray, courses: np.ndarray
) -> np.ndarray:
    """One non-negative sweep over the columns of `factor`, with the other two modes held.

    `weighted` is the spectrum times the courses: the factor's mode × the other's × atom.
    """
    products = np.einsum("ijr,jr->ir", weighted, other)
    gram = (other.T @ other) * (courses.T @ courses)
    return hals_nnls(products.T, gram, factor.T.copy(), n_iter_max=1, epsilon=_TINY).T


def core_consistency(spectrum: np.ndarray, rhythms: Rhythms) -> float:
    """1 − ‖G − I‖² / R for the least-squares Tucker core G (Bro and Kiers 2003).

    Near 1 the atoms are trilinear; near or below 0 there are too many.
    """
    core = multi_mode_dot(spectrum, [np.linalg.pinv(factor) for factor in rhythms[:3]])
    core[np.diag_indices(len(core), 3)] -= 1
    return 1 - float(np.sum(core**2)) / len(core)


def _from_random_start(spectrum: np.ndarray, n_atoms: int, rng: np.random.Generator) -> Rhythms:
    topographies, spectra = (rng.random((size, n_atoms)) ** 3 for size in spectrum.shape[:2])
    total, before = float(np.sum(spectrum**2)), 0.0
    courses, explained = best_courses(spectrum, topographies, spectra)
    for _ in range(_MOST_SWEEPS):
        weighted = (spectrum.reshape(-1, len(courses)) @ courses).reshape(*spectrum.shape[:2], -1)
        topographies = improve_factor(topographies, weighted, spectra, courses)
        spectra = improve_factor(spectra, weighted.swapaxes(0, 1), topographies, courses)
        topographies, spectra = unit_columns(topographies), unit_columns(spectra)
        before, (courses, explained) = explained, best_courses(spectrum, topographies, spectra)
        if explained - before < _TOLERANCE * explained:
            break
    return Rhythms(topographies, spectra, courses, explained / total)
