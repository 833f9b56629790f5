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
    # At the largest node rank only subject ranks are left to add, which bends the hull there
    # whatever the data. Such models shape the hull but cannot be chosen.
    chosen = hull_elbow(free, fits[:, possible], eligible=node < max(node.max(), 2))
    return node[chosen], subject[chosen]


def hull_elbow(complexity: np.ndarray, fits: np.ndarray, eligible: np.ndarray) -> np.ndarray:
    """For each row of fits, the eligible model where the upper hull's slope falls the most.

    A hull of fewer than three points has no elbow, and gives its last eligible model.
    """
    rows = np.arange(len(fits))
    at = np.full(len(fits), complexity.argmin())
    chosen, last = at, at
    best_ratio, incoming = np.zeros(len(fits)), np.zeros(len(fits))
    noise = 1e-6 * fits.max(axis=1, keepdims=True)
    while True:
        rise, run = fits - fits[rows, at, None], complexity - complexity[at, None]
        slopes = np.where((run > 0) & (rise > noise), rise / np.maximum(run, 1), 0)
        following = slopes.argmax(axis=1)
        outgoing = slopes[rows, following]
        moving, last = outgoing > 0, np.where(eligible[at], at, last)
        if not moving.any():
            return np.where(best_ratio > 0, chosen, last)
        ratio = np.where(moving & eligible[at], incoming / np.where(moving, outgoing, 1), 0)
        chosen = np.where(ratio > best_ratio, at, chosen)
        best_ratio = np.maximum(ratio, best_ratio)
        at, incoming = np.where(moving, following, at), outgoing
