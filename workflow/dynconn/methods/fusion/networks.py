"""Factorisation of BOLD signals into non-negative maps that do not overlap."""

from typing import NamedTuple

import numpy as np

from dynconn.methods.fusion.rhythms import unit_columns
from dynconn.methods.proximal import nonnegative_threshold

_MOST_SWEEPS, _TOLERANCE = 50, 1e-3
_SPARE_DIRECTIONS = 2


class Networks(NamedTuple):
    """B ≈ M Tᵀ with MᵀM = I, so that T = BᵀM."""

    maps: np.ndarray
    courses: np.ndarray
    explained: float
    """The share of the sum of squares that the model accounts for."""


def find_networks(
    bold: np.ndarray, n_atoms: int, rng: np.random.Generator, n_starts: int = 1
) -> Networks:
    """The best of several random starts on a site × volume array.

    Each site joins the time course that it follows most. Its weight is what it has above the root
    mean square over all sites, which keeps out those that follow by chance.
    """
    _, directions = np.linalg.eigh(bold.T @ bold)
    leading = directions[:, -n_atoms - _SPARE_DIRECTIONS :]
    scores = bold @ leading
    fits = (_refine(bold, leading @ _seeds(scores, n_atoms, rng)) for _ in range(n_starts))
    best = max(fits, key=lambda fit: fit.explained)
    order = np.argsort(-np.linalg.norm(best.courses, axis=0))
    return Networks(best.maps[:, order], best.courses[:, order], best.explained)


def _seeds(scores: np.ndarray, n_atoms: int, rng: np.random.Generator) -> np.ndarray:
    """The scores of random sites, favouring strong ones that earlier seeds do not describe."""
    seeds, energy = np.zeros((scores.shape[1], n_atoms)), np.sum(scores**2, axis=1)
    for atom in range(n_atoms):
        described = (scores @ unit_columns(seeds)).clip(0).max(axis=1) ** 2
        odds = (energy - described) ** 2 + np.finfo(float).tiny
        seeds[:, atom] = scores[rng.choice(len(scores), p=odds / odds.sum())]
    return seeds


def _refine(bold: np.ndarray, courses: np.ndarray) -> Networks:
    explained = 0.0
    for _ in range(_MOST_SWEEPS):
        loadings = bold @ unit_columns(courses)
        weights = nonnegative_threshold(loadings, 0.999 * np.sqrt(np.mean(loadings**2, axis=0)))
        maps = unit_columns(weights * (np.arange(courses.shape[1]) == loadings.argmax(1)[:, None]))
        courses = bold.T @ maps
        before, explained = explained, float(np.sum(courses**2))
        if abs(explained - before) < _TOLERANCE * explained:
            break
    return Networks(maps, courses, explained / float(np.vdot(bold, bold)))
