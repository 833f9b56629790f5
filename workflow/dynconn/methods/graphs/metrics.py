"""Graph metrics of network × node × node weights, of which the absolute values count."""

import numpy as np

from dynconn.methods.graphs.descriptors import node_features
from dynconn.methods.graphs.modules import best_modules
from dynconn.methods.graphs.networks import edge_weights


def node_metrics(networks: np.ndarray) -> dict[str, np.ndarray]:
    """Network × node values, whose means over nodes are the metrics of the whole network.

    Strength is the sum of a node's weights. Clustering is that of Onnela et al. (2005), with the
    weights scaled by the largest.
    """
    weights = edge_weights(np.asarray(networks, float))
    return {
        "strength": weights.sum(axis=-1),
        "clustering": node_features(weights)[:, 1],
        "efficiency": np.array([_efficiency(own) for own in weights]),
    }


def modularity(networks: np.ndarray) -> np.ndarray:
    """Newman's Q of the best division that was found."""
    return best_modules(edge_weights(np.asarray(networks, float)))[1]


def _efficiency(weights: np.ndarray) -> np.ndarray:
    """Each node's mean inverse distance to the others, where an edge is 1/weight long."""
    with np.errstate(divide="ignore", over="ignore"):
        lengths = 1 / weights
    for via in range(len(lengths)):  # Floyd and Warshall
        np.minimum(lengths, lengths[:, via, None] + lengths[via], out=lengths)
    np.fill_diagonal(lengths, np.inf)
    return (1 / lengths).sum(axis=1) / (len(lengths) - 1)
