"""Node subspaces of many subject samples of one node × node × subject tensor.

The samples share their subjects, so all Gram matrices and projections are sums or slices of
per-subject ones, and one matrix product serves every sample.
"""

import numpy as np
from scipy.linalg import get_lapack_funcs

from dynconn.methods.states.hull import hull_ranks

_SWEEPS = 3


def node_subspaces(networks: np.ndarray, samples: np.ndarray, max_rank: int) -> np.ndarray:
    """Sample × node × `max_rank` orthonormal bases, with zero columns past each sample's rank.

    `networks` is subject × node × node, and `samples` is sample × member subject indices. Ranks
    come from the convex hull; the bases start from the HOSVD and are refined by HOOI.
    """
    n_subjects, n_nodes, _ = networks.shape
    n_samples, n_members = samples.shape
    membership = np.zeros((n_samples, n_subjects), networks.dtype)
    np.put_along_axis(membership, samples, 1, axis=1)
    node_grams = membership @ (networks @ networks).reshape(n_subjects, -1)
    nodes = leading_eigenvectors(node_grams.reshape(-1, n_nodes, n_nodes), min(max_rank, n_nodes))
    flat = networks.reshape(n_subjects, -1)
    subject_grams = (flat @ flat.T)[samples[:, :, None], samples[:, None]]
    subjects = leading_eigenvectors(subject_grams, min(max_rank, n_members))

    mixed = _mix_subjects(networks, samples, subjects)
    cores = nodes.transpose(0, 2, 1)[:, None] @ mixed @ nodes[:, None]
    node_ranks, subject_ranks = hull_ranks(cores, n_nodes, n_members)
    start = _truncate(nodes, node_ranks), _truncate(subjects, subject_ranks)
    bases = np.zeros_like(nodes)
    bases[:, :, : node_ranks.max()] = hooi(networks, samples, *start, _SWEEPS)
    return bases


def hooi(
    networks: np.ndarray,
    samples: np.ndarray,
    nodes: np.ndarray,
    subjects: np.ndarray,
    n_sweeps: int,
) -> np.ndarray:
    """Higher-order orthogonal iteration with one basis for both node modes.

    Each basis takes one power step per sweep in place of a full SVD. That has the same fixed
    points, at a fraction of the cost.
    """
    n_samples, n_nodes, rank = nodes.shape
    for _ in range(n_sweeps):
        stacked = nodes.transpose(0, 2, 1).reshape(-1, n_nodes) @ networks.reshape(-1, n_nodes).T
        by_subject = stacked.reshape(n_samples, rank, -1, n_nodes)
        half = by_subject[np.arange(n_samples)[:, None], :, samples]  # sample, member, rank, node
        full = half.reshape(n_samples, -1, n_nodes) @ nodes
        subjects = _power_step(full.reshape(n_samples, -1, rank**2), subjects)
        mixed = subjects.transpose(0, 2, 1) @ half.reshape(n_samples, -1, rank * n_nodes)
        nodes = _power_step(mixed.reshape(n_samples, -1, n_nodes).transpose(0, 2, 1), nodes)
    return nodes


def leading_eigenvectors(grams: np.ndarray, count: int) -> np.ndarray:
    """The top eigenvectors of each matrix, largest first. LAPACK skips the rest."""
    size = grams.shape[-1]
    (solve,) = get_lapack_funcs(("syevr",), (grams,))
    wanted = {"range": "I", "il": size - count + 1, "iu": size}
    return np.ascontiguousarray([solve(gram.T, **wanted)[1][:, count - 1 :: -1] for gram in grams])


def _power_step(matrices: np.ndarray, bases: np.ndarray) -> np.ndarray:
    refined = np.linalg.qr(matrices @ (matrices.transpose(0, 2, 1) @ bases)).Q
    return refined * bases.any(axis=1, keepdims=True)


def _truncate(bases: np.ndarray, ranks: np.ndarray) -> np.ndarray:
    """Zero the columns past each rank, so that samples of all ranks share one batch."""
    return bases[:, :, : ranks.max()] * (np.arange(ranks.max()) < ranks[:, None, None])


def _mix_subjects(networks: np.ndarray, samples: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Sample × component × node × node: each sample's networks, mixed by its subject vectors."""
    n_samples, _, rank = weights.shape
    spread = np.zeros((n_samples, len(networks), rank), networks.dtype)
    spread[np.arange(n_samples)[:, None], samples] = weights
    flat = spread.transpose(0, 2, 1).reshape(-1, len(networks)) @ networks.reshape(
        len(networks), -1
    )
    return flat.reshape(n_samples, rank, *networks.shape[1:])
