"""Undirected networks as full matrices and as vectors of edges."""

import numpy as np


def edge_nodes(n_nodes: int) -> tuple[np.ndarray, np.ndarray]:
    """The two end nodes of each edge, in the order of `to_edges`."""
    first, second = np.triu_indices(n_nodes, k=1)
    return first, second


def count_nodes(n_edges: int) -> int:
    return round((1 + np.sqrt(1 + 8 * n_edges)) / 2)


def to_edges(networks: np.ndarray) -> np.ndarray:
    """… × node × node to … × edge."""
    n_nodes = networks.shape[-1]
    first, second = edge_nodes(n_nodes)
    flat = networks.reshape(*networks.shape[:-2], n_nodes**2)
    return np.take(flat, first * n_nodes + second, axis=-1)


def to_matrices(edges: np.ndarray) -> np.ndarray:
    """… × edge to symmetric … × node × node, with a zero diagonal."""
    n_nodes = count_nodes(edges.shape[-1])
    first, second = edge_nodes(n_nodes)
    index = np.zeros((n_nodes, n_nodes), int)
    index[first, second] = index[second, first] = np.arange(len(first))
    matrices = np.take(edges, index, axis=-1)
    matrices[..., range(n_nodes), range(n_nodes)] = 0
    return matrices
