"""Change points by spectral clustering of a similarity matrix (Mahyari 2017, section 3.2.1)."""

import numpy as np
from scipy.cluster.vq import ClusterError, kmeans2

from dynconn.methods.edges import to_matrices
from dynconn.methods.runs import constant_runs

_RESTARTS = 10


def network_similarity(edges: np.ndarray, energy: float) -> np.ndarray:
    """Δ: the cosine between the group's tensors at any two times, after a truncated Tucker model.

    `edges` is subject × time × edge. The node and subject modes keep the leading singular vectors
    that hold the share `energy`. The bases are orthonormal, so the cores have the same cosines.
    """
    n_subjects, n_times, _ = edges.shape
    unfolded = (to_matrices(subject) for subject in edges)
    rows = (matrices.reshape(-1, matrices.shape[-1]) for matrices in unfolded)
    nodes = _leading_vectors(np.sum([block.T @ block for block in rows], 0, float), energy)
    by_subject = edges.reshape(n_subjects, -1)
    subjects = _leading_vectors((by_subject @ by_subject.T).astype(float), energy)
    products = np.zeros((n_times, n_times))
    for weights in subjects.T.astype(edges.dtype):
        mixed = to_matrices((weights @ by_subject).reshape(n_times, -1))
        core = (nodes.T @ mixed @ nodes).reshape(n_times, -1)
        products += core @ core.T
    norms = np.sqrt(np.diag(products))
    return products / np.maximum(np.outer(norms, norms), 1e-300)


def with_closeness(
    similarity: np.ndarray, times: np.ndarray, weight: float, width: float
) -> np.ndarray:
    """Ψ = λΘ + (1 − λ)Δ, where Θ is a Gaussian of SD `width` in the time between networks."""
    closeness = np.exp(-((times[:, None] - times) ** 2) / (2 * width**2))
    return weight * closeness + (1 - weight) * similarity


def spectral_change_points(
    affinity: np.ndarray, shortest: int, most_states: int, rng: np.random.Generator
) -> list[int]:
    """Cluster the times (Ng et al. 2002), and cut wherever the cluster changes.

    K comes from the largest eigengap after the first, which always wins for positive networks;
    the p-values decide whether there is more than one state.
    """
    scale = 1 / np.sqrt(np.abs(affinity).sum(axis=1))
    values, vectors = np.linalg.eigh(affinity * np.outer(scale, scale))
    gaps = -np.diff(values[::-1][1 : most_states + 1])
    embedding = vectors[:, ::-1][:, : 2 + int(gaps.argmax())]
    embedding /= np.maximum(np.linalg.norm(embedding, axis=1, keepdims=True), 1e-300)
    return _contiguous(_cluster(embedding, rng), shortest)


def _leading_vectors(gram: np.ndarray, energy: float) -> np.ndarray:
    values, vectors = np.linalg.eigh(gram)
    rank = 1 + np.searchsorted(np.cumsum(values[::-1]), energy * values.sum())
    return vectors[:, ::-1][:, :rank]


def _cluster(points: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    best, lowest = np.zeros(len(points), int), np.inf
    for _ in range(_RESTARTS):
        try:
            centres, labels = kmeans2(
                points, points.shape[1], 30, minit="++", missing="raise", rng=rng
            )
        except ClusterError:
            continue
        if (scatter := np.sum((points - centres[labels]) ** 2)) < lowest:
            best, lowest = labels, scatter
    return best


def _contiguous(labels: np.ndarray, shortest: int) -> list[int]:
    """Boundaries between runs of labels, after brief runs have joined their longer neighbour."""
    while len(runs := constant_runs(labels)) > 1:
        lengths = [stop - start for start, stop in runs]
        brief = int(np.argmin(lengths))
        if lengths[brief] >= shortest:
            break
        neighbours = [index for index in (brief - 1, brief + 1) if 0 <= index < len(runs)]
        labels[slice(*runs[brief])] = labels[runs[max(neighbours, key=lengths.__getitem__)][0]]
    return [start for start, _ in runs[1:]]
