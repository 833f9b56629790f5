"""Tucker ranks by the numerical convex hull (Ceulemans and Kiers 2006)."""

import numpy as np


def hull_ranks(cores: np.ndarray, n_nodes: int, n_subjects: int) -> tuple[np.ndarray, np.ndarray]:
    """The node and subject rank of each tensor, from its batch × subject × node × node core.

    Cumulative sums of the squared core give the fit of every pair of ranks at once. Scaling the
    fit does not move the hull's elbow, so it is not divided by the tensor's energy.
    """
    squares = np.square(cores, dtype=float).cumsum(axis=1).cumsum(axis=2).cumsum(axis=3)
    fits = np.diagonal(squares, axis1=2, axis2=3)
    subject, node = np.mgrid[1 : fits.shape[1] + 1, 1 : fits.shape[2] + 1]
    possible = subject <= node * (node + 1) // 2  # Symmetric slices span no more than this.
    subject, node = subject[possible], node[possible]
    free = 2 * n_nodes * node + n_subjects * subject + node**2 * subject - 2 * node**2 - subject**2
    chosen = hull_elbow(free, fits[:, possible])
    return node[chosen], subject[chosen]


def hull_elbow(complexity: np.ndarray, fits: np.ndarray) -> np.ndarray:
    """For each row of fits, the model at which the upper hull's slope falls by the largest ratio.

    The hull's two ends have no ratio, so the largest model searched cannot win by default. A hull
    of fewer than three points gives its last model: nothing beyond that one fits better.
    """
    rows = np.arange(len(fits))
    at = np.full(len(fits), complexity.argmin())
    chosen, best_ratio, incoming = at.copy(), np.zeros(len(fits)), np.zeros(len(fits))
    noise = 1e-6 * fits.max(axis=1, keepdims=True)
    while True:
        rise, run = fits - fits[rows, at, None], complexity - complexity[at, None]
        slopes = np.where((run > 0) & (rise > noise), rise / np.maximum(run, 1), 0)
        following = slopes.argmax(axis=1)
        outgoing = slopes[rows, following]
        moving = outgoing > 0
        if not moving.any():
            return np.where(best_ratio > 0, chosen, at)
        ratio = np.where(moving, incoming / np.where(moving, outgoing, 1), 0)
        chosen = np.where(ratio > best_ratio, at, chosen)
        best_ratio = np.maximum(ratio, best_ratio)
        at, incoming = np.where(moving, following, at), outgoing
