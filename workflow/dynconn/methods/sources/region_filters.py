"""One spatial filter per cortical region."""

import numpy as np

from dynconn.methods.sources.inverse import Inverse

REGULARISATION = 1e-3
"""λ over the largest eigenvalue of AAᵀ. Ongoing EEG is mostly brain, not sensor noise."""


def region_weights(
    lead_field: np.ndarray, normals: np.ndarray, members: list[np.ndarray]
) -> np.ndarray:
    """Region × channel weights of unit norm that sum to zero, so that no reference matters.

    Each source's depth-weighted minimum-norm filter is scaled to unit norm, and a region takes the
    first principal component of its `members`' filters. They depend on no data, so a change of
    the signals cannot move them. The sign is that of outward current.
    """
    kernel = Inverse(lead_field).kernel("minimum_norm", REGULARISATION)
    kernel /= np.maximum(np.linalg.norm(kernel, axis=(1, 2), keepdims=True), np.finfo(float).tiny)
    weights = []
    for own in members:
        filters = kernel[own].reshape(-1, len(lead_field))
        first = np.linalg.eigh(filters.T @ filters)[1][:, -1]
        weights.append(first if first @ filters.T @ normals[own].ravel() >= 0 else -first)
    return np.array(weights)
