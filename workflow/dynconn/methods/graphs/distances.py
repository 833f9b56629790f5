"""Distances between undirected networks on the same nodes, batched over windows and pairs.

| Name | Distance |
|---|---|
| hamming | The mean of |aᵢⱼ − bᵢⱼ| over edges; for binary graphs, the share of edges to edit |
| matrix | The Frobenius norm of A − B |
| spectral | The ℓp distance between the sorted eigenvalues of the Laplacians |
| spanning_tree | The absolute log ratio of the numbers of spanning trees |
| feature | Euclidean, between summaries of strength and clustering |
| crv | Euclidean, between the Laplacians' sub-band CRVs |
| log_euclidean | ‖log A − log B‖ (Arsigny et al. 2006) |
| riemannian | ‖log(A^(−1/2) B A^(−1/2))‖ |

The next four after `matrix` use absolute weights. The last two keep signs and take a correlation or
covariance matrix as it is; a network with a zero diagonal stands in through its Laplacian.
"""

from collections.abc import Callable

import numpy as np
from scipy.spatial.distance import pdist, squareform

from dynconn.methods.edges import to_edges
from dynconn.methods.graphs import descriptors, positive
from dynconn.methods.graphs.networks import laplacian


def _as_positive(networks: np.ndarray) -> np.ndarray:
    hollow = ~np.diagonal(networks, axis1=-2, axis2=-1).any(axis=-1)
    return np.where(np.expand_dims(hollow, (-2, -1)), laplacian(networks), networks)


def _edge_shares(networks: np.ndarray) -> np.ndarray:
    edges = to_edges(networks)
    return edges / edges.shape[-1]


# Each network is described once, so that n networks cost n decompositions and not n².
_DESCRIPTORS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "hamming": _edge_shares,
    "matrix": positive.flatten,
    "spectral": descriptors.laplacian_spectrum,
    "spanning_tree": descriptors.log_spanning_trees,
    "feature": descriptors.feature_summary,
    "crv": descriptors.laplacian_response,
    "log_euclidean": lambda networks: positive.flatten(positive.logarithm(_as_positive(networks))),
}
DISTANCES = (*_DESCRIPTORS, "riemannian")


def graph_distance(first: np.ndarray, second: np.ndarray, name: str, p: float = 2) -> np.ndarray:
    """The distance between matching … × node × node networks. Leading axes broadcast.

    `p` is the order of the spectral distance.
    """
    if name == "riemannian":
        return positive.riemannian_distance(_definite(first), _definite(second))
    difference = _describe(first, name) - _describe(second, name)
    return np.linalg.norm(difference, _order(name, p), axis=-1)


def pairwise_distances(networks: np.ndarray, name: str, p: float = 2) -> np.ndarray:
    """The symmetric matrix of distances among all of network × node × node."""
    if name != "riemannian":
        return squareform(pdist(_describe(networks, name), "minkowski", p=_order(name, p)))
    definite = _definite(networks)
    upper = np.zeros((len(networks), len(networks)))
    for row in range(len(networks) - 1):
        upper[row, row + 1 :] = positive.riemannian_distance(definite[row], definite[row + 1 :])
    return upper + upper.T


def _describe(networks: np.ndarray, name: str) -> np.ndarray:
    if name not in _DESCRIPTORS:
        raise ValueError(f"There is no distance '{name}'. Choose from: {', '.join(DISTANCES)}.")
    return _DESCRIPTORS[name](np.asarray(networks, float))


def _definite(networks: np.ndarray) -> np.ndarray:
    return positive.positive_definite(_as_positive(np.asarray(networks, float)))


def _order(name: str, p: float) -> float:
    return {"hamming": 1, "spectral": p}.get(name, 2)
