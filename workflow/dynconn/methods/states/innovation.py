"""Change points and summaries from what is left without the background (Mahyari 2017, 4.4.2)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from dynconn.methods.edges import edge_nodes, to_matrices
from dynconn.methods.sparse.bases import Basis, analyse
from dynconn.methods.sparse.recovery import Components, exact_recovery, hierarchical_recovery
from dynconn.methods.states.subspace import vote_peaks

RECOVERIES: dict[str, Callable[..., Components]] = {
    "exact": exact_recovery,
    "hierarchical": hierarchical_recovery,
}
_TOLERANCE = 1e-4  # Of the networks' variation over time: far below their noise.


@dataclass(frozen=True)
class Separation:
    """How a series of networks is split into a common part and innovations."""

    order: np.ndarray
    """The edges in the order in which the bases see them."""
    common_basis: Basis = "dct"
    innovation_basis: Basis = "haar"
    recovery: str = "exact"

    def common(self, networks: np.ndarray) -> np.ndarray:
        """The common part of time × edge networks."""
        bases = self.common_basis, self.innovation_basis
        parts = RECOVERIES[self.recovery](networks[:, self.order], *bases, tolerance=_TOLERANCE)
        return parts.common[np.argsort(self.order)]

    def innovations(self, edges: np.ndarray) -> np.ndarray:
        """The group's mean networks, time × edge, less their background (equation 4.31)."""
        mean = edges.mean(axis=0, dtype=float)
        return mean - self.common(mean)

    def coefficients(self, networks: np.ndarray) -> np.ndarray:
        return analyse(networks[:, self.order], self.innovation_basis)


def edge_order(channels: list[str], positions: np.ndarray) -> np.ndarray:
    """An order of the edges that does not depend on the order of the channels in a file.

    The cap is halved again and again along its longest axis, as the Haar basis halves a vector, so
    that neighbours stay together. Without positions, the names decide.
    """

    def arranged(nodes: np.ndarray) -> np.ndarray:
        if len(nodes) < 2 or not np.isfinite(positions).all():
            return nodes
        along = positions[nodes, np.ptp(positions[nodes], axis=0).argmax()]
        halves = np.split(nodes[np.argsort(along, kind="stable")], [len(nodes) // 2])
        return np.concatenate([arranged(half) for half in halves])

    nodes = arranged(np.argsort(channels))
    first, second = edge_nodes(len(nodes))
    return to_matrices(np.arange(len(first)))[nodes[first], nodes[second]]


def supports(edges: np.ndarray, separation: Separation, threshold: float) -> np.ndarray:
    """Time × coefficient: where an innovation passes `threshold` standard errors.

    Noise leaves no coefficient at zero, so the printed support would hold them all. The standard
    error comes from how the subjects of subject × time × edge data differ in their time courses.
    """
    mean = edges.mean(axis=0, dtype=float)
    variance = sum(separation.coefficients(own - mean).var(axis=0) for own in edges)
    error = np.sqrt(variance / (len(edges) * (len(edges) - 1)))
    floor = _TOLERANCE * np.ptp(mean, axis=0).max() + 1e-9 * np.abs(mean).max()
    sizes = np.abs(separation.coefficients(separation.innovations(edges)))
    return sizes > np.maximum(threshold * error, floor)


def simple_matching(support: np.ndarray) -> np.ndarray:
    """Per time, the share of coefficients that are in or out of the support as a step before."""
    return np.concatenate([[np.nan], (support[1:] == support[:-1]).mean(axis=1)])


def matching_dips(matching: np.ndarray, shortest: int, most_states: int) -> list[int]:
    """The deepest local minima that lie an SD or more below the mean. The thesis picks by eye."""
    depth = np.nanmean(matching) - np.nanstd(matching) - matching
    return vote_peaks(np.where(depth > 0, depth, 0), shortest, most_states)
