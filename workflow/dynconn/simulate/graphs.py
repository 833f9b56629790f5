"""Random graphs of known topology, and sets of subjects' correlation networks."""

import numpy as np

from dynconn.methods.edges import to_matrices
from dynconn.methods.graphs.networks import correlation

_N_SOURCES, _N_SAMPLES = 8, 200


def random_graph(n_nodes: int, degree: int, rng: np.random.Generator) -> np.ndarray:
    """Edges placed uniformly at random, to the given mean degree."""
    order = rng.permutation(n_nodes * (n_nodes - 1) // 2)
    return to_matrices((order < n_nodes * degree // 2).astype(float))


def small_world(n_nodes: int, degree: int, rewiring: float, rng: np.random.Generator) -> np.ndarray:
    """A ring lattice, each edge of which moves with some probability (Watts and Strogatz 1998)."""
    ring = [(a, (a + gap) % n_nodes) for gap in range(1, degree // 2 + 1) for a in range(n_nodes)]
    graph = np.eye(n_nodes)
    for node, other in ring:
        graph[node, other] = graph[other, node] = 1
    for node, other in ring:
        if rng.random() < rewiring:
            new = rng.choice(np.flatnonzero(graph[node] == 0))
            graph[node, other] = graph[other, node] = 0
            graph[node, new] = graph[new, node] = 1
    return graph - np.eye(n_nodes)


def scale_free(n_nodes: int, degree: int, rng: np.random.Generator) -> np.ndarray:
    """Grown from a clique by preferential attachment (Barabási and Albert 1999)."""
    graph = np.zeros((n_nodes, n_nodes))
    graph[: degree + 1, : degree + 1] = 1 - np.eye(degree + 1)
    for node in range(degree + 1, n_nodes):
        chances = graph[:node].sum(axis=1) / graph.sum()
        others = rng.choice(node, degree // 2, replace=False, p=chances)
        graph[node, others] = graph[others, node] = 1
    return graph


def study_networks(
    n_subjects: int, n_nodes: int, paired: bool, effect: float, rng: np.random.Generator
) -> np.ndarray:
    """The correlation networks of two sets of subjects, one set after the other.

    Subjects mix the same sources in their own ways, some far from the usual one, and each
    recording departs from its subject. In the second set, the usual mixing moves by `effect`.
    """
    shape = (n_nodes, _N_SOURCES)

    def departures(count: int, size: float) -> np.ndarray:
        sizes = size * rng.lognormal(0, 0.3, (count, n_subjects, 1, 1))
        return sizes * rng.standard_normal((count, n_subjects, *shape))

    mixing = rng.standard_normal(shape) + departures(1 if paired else 2, 0.4) + departures(2, 0.3)
    mixing[1] += effect * rng.standard_normal(shape)
    signals = mixing @ rng.standard_normal((2, n_subjects, _N_SOURCES, _N_SAMPLES))
    return np.concatenate(correlation(signals + rng.standard_normal(signals.shape)))
