"""Structured K-SVD: a dictionary for common parts and one for innovations (Mahyari 2017, 5.3)."""

from dataclasses import dataclass
from math import ceil

import numpy as np

from dynconn.methods.sparse.bases import synthesise
from dynconn.methods.sparse.pursuit import joint_pursuit

_POWER_STEPS = 2


@dataclass(frozen=True)
class Dictionaries:
    """Two atom × sample arrays. Atoms have unit length, and those with most energy come first."""

    common: np.ndarray
    innovation: np.ndarray


def structured_ksvd(
    groups: np.ndarray,
    n_atoms: int,
    sparsity: tuple[int, int],
    rng: np.random.Generator,
    iterations: int = 20,
) -> Dictionaries:
    """Learn both dictionaries from group × signal × sample data (algorithm 5.4.1).

    `sparsity` counts the atoms of a common part and of an innovation. A group has one common
    vector, so it takes many groups to identify that dictionary. Unlike equations 5.5 and 5.6, each
    residual leaves out both parts. A group's signals share their common coefficients, so the best
    rank-one update of a common atom is that of the groups' mean residuals.
    """
    if groups.ndim != 3 or groups.shape[1] < 2 or not np.isfinite(groups).all():
        raise ValueError("`groups` must be group × signal × sample, finite, with 2+ signals each.")
    if min(n_atoms, iterations, *sparsity) < 1:
        raise ValueError("`n_atoms`, `sparsity` and `iterations` must be 1 or more.")
    means, medians, n_samples = groups.mean(axis=1), np.median(groups, axis=1), groups.shape[2]
    common = _first_atoms(means, n_atoms, rng)
    innovation = _first_atoms((groups - means[:, None]).reshape(-1, n_samples), n_atoms, rng)
    for remaining in reversed(range(iterations)):
        # Codes grow to their full size over the first half; large ones settle on mixed atoms.
        grown = min(1, 2 * (iterations - remaining) / iterations)
        sizes = ceil(grown * sparsity[0]), ceil(grown * sparsity[1])
        shared, own = joint_pursuit(groups, common, innovation, sizes, medians)
        mean_residual = _update(common, shared, means - own.mean(axis=1) @ innovation)
        rest = (groups - (shared @ common)[:, None]).reshape(-1, n_samples)
        own = own.reshape(-1, n_atoms)
        residual = _update(innovation, own, rest)
        if remaining >= 3:  # A new atom needs a few rounds to settle.
            _replace_idle(common, shared, mean_residual)
            _replace_idle(innovation, own, residual)
    return Dictionaries(_ordered(common, shared), _ordered(innovation, own))


def atom_distances(atoms: np.ndarray, others: np.ndarray) -> np.ndarray:
    """For each atom of unit length, 1 − |cos| to the nearest of the others."""
    return np.maximum(1 - np.abs(atoms @ others.T).max(axis=1), 0)


def unit_rows(rows: np.ndarray) -> np.ndarray:
    return rows / np.linalg.norm(rows, axis=-1, keepdims=True)


def _first_atoms(signals: np.ndarray, n_atoms: int, rng: np.random.Generator) -> np.ndarray:
    """Training signals, and the slowest cosines where there are too few."""
    drawn = rng.permutation(np.flatnonzero(signals.any(axis=1)))[:n_atoms]
    missing = np.arange(n_atoms - len(drawn)) % signals.shape[1]
    cosines = synthesise(missing[:, None] == np.arange(signals.shape[1]), "dct")
    return unit_rows(np.concatenate([signals[drawn], cosines]))


def _update(atoms: np.ndarray, codes: np.ndarray, signals: np.ndarray) -> np.ndarray:
    """Refit each atom and its coefficients in place, by power steps; return the residual."""
    residual = signals - codes @ atoms
    for atom, code in zip(atoms, codes.T, strict=True):
        users = np.flatnonzero(code)
        error = residual[users] + code[users, None] * atom
        for _ in range(_POWER_STEPS):
            direction = (error @ atom) @ error
            if length := np.sqrt(direction @ direction):
                atom[:] = direction / length
        code[users] = error @ atom
        residual[users] = error - code[users, None] * atom
    return residual


def _replace_idle(atoms: np.ndarray, codes: np.ndarray, residual: np.ndarray) -> None:
    """The atom that adds least makes way for the residuals' main direction, if that adds more."""
    cosines = np.abs(atoms @ atoms.T - np.eye(len(atoms))).max(axis=1)
    worth = np.square(codes).sum(axis=0) * (1 - cosines**2)
    errors = np.square(residual).sum(axis=1)
    if errors.any():
        direction = unit_rows(residual[errors.argmax()])
        for _ in range(_POWER_STEPS):
            direction = unit_rows((residual @ direction) @ residual)
        if np.square(residual @ direction).sum() > worth.min():
            atoms[worth.argmin()] = direction


def _ordered(atoms: np.ndarray, codes: np.ndarray) -> np.ndarray:
    """By energy, and signed as they are mostly used."""
    signs = np.where(codes.sum(axis=0) < 0, -1, 1)
    return (signs[:, None] * atoms)[np.argsort(-np.square(codes).sum(axis=0), kind="stable")]
