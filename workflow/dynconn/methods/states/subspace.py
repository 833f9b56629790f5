"""Change points from the distance between node subspaces (Mahyari 2017, section 3.2.2)."""

from itertools import combinations, pairwise
from math import comb

import numpy as np
from scipy.signal import find_peaks

from dynconn.methods.edges import to_matrices
from dynconn.methods.states.tucker import node_subspaces

# The thesis draws 40 of its 91 subjects.
_SAMPLE_SHARE = 40 / 91


def draw_samples(n_subjects: int, n_bootstraps: int, rng: np.random.Generator) -> np.ndarray:
    """Sample × member subject indices, without replacement; each subset once if there are few."""
    size = max(2, round(_SAMPLE_SHARE * n_subjects))
    if comb(n_subjects, size) <= n_bootstraps:
        return np.array(list(combinations(range(n_subjects), size)))
    return np.array([rng.choice(n_subjects, size, replace=False) for _ in range(n_bootstraps)])


def subspace_distances(edges: np.ndarray, samples: np.ndarray, max_rank: int) -> np.ndarray:
    """Sample × (time − 1) distances between consecutive subspaces of subject × time × edge data."""
    networks = (to_matrices(edges[:, time]).astype(np.float32) for time in range(edges.shape[1]))
    bases = (node_subspaces(tensor, samples, max_rank) for tensor in networks)
    return np.column_stack([grassmann_distance(*pair) for pair in pairwise(bases)])


def grassmann_distance(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The root mean square of the principal angles (equation 3.6), for zero-padded bases."""
    ranks = np.minimum(first.any(axis=1).sum(axis=1), second.any(axis=1).sum(axis=1))
    # Near 1, arccos magnifies rounding, so the columns are normalised again in double precision.
    first, second = (
        basis / np.maximum(np.linalg.norm(basis.astype(float), axis=1, keepdims=True), 1e-300)
        for basis in (first, second)
    )
    cosines = np.linalg.svd(first.transpose(0, 2, 1) @ second, compute_uv=False)
    angles = np.arccos(cosines.clip(max=1)) * (np.arange(cosines.shape[1]) < ranks[:, None])
    return np.sqrt((angles**2).sum(axis=1) / ranks)


def count_votes(distances: np.ndarray) -> np.ndarray:
    """Per time, the share of samples whose distance to it is over their mean + 2 SD."""
    limit = distances.mean(axis=1, keepdims=True) + 2 * distances.std(1, ddof=1, keepdims=True)
    return np.concatenate([[0], (distances > limit).mean(axis=0)])


def vote_peaks(votes: np.ndarray, shortest: int, most_states: int) -> list[int]:
    """The highest local maxima of the votes that leave every state `shortest` steps."""
    inner = np.zeros(len(votes) + 1)
    inner[shortest : len(votes) - shortest + 1] = votes[shortest : len(votes) - shortest + 1]
    peaks, _ = find_peaks(inner, distance=shortest)
    return sorted(peaks[np.argsort(-votes[peaks], kind="stable")][: most_states - 1].tolist())
