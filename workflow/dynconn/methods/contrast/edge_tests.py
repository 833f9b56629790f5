"""The connectivity within and between lobes."""

from collections.abc import Sequence
from itertools import combinations_with_replacement

import numpy as np

from dynconn.methods.graphs.networks import edge_weights

LOBES = ("frontal", "central", "temporal", "parietal", "occipital")


def lobe_connectivity(
    networks: np.ndarray, lobes: Sequence[str]
) -> dict[tuple[str, str], np.ndarray]:
    """Each network's mean absolute weight within and between lobes, for the pairs with edges."""
    weights, labels, means = edge_weights(networks), np.asarray(lobes), {}
    for first, second in combinations_with_replacement(LOBES, 2):
        inside = np.outer(labels == first, labels == second) & ~np.eye(len(labels), dtype=bool)
        if inside.any():
            means[first, second] = weights[:, inside].mean(axis=1)
    return means
