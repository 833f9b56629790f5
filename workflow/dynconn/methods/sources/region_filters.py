"""One spatial filter per cortical region."""

import numpy as np
from scipy.linalg import eigh

from dynconn.methods.head.cortex import Cortex
from dynconn.methods.sources.whitening import depth_weights

REGULARISATION = 1e-3
"""λ over the largest eigenvalue of AAᵀ. Ongoing EEG is mostly brain, not sensor noise."""
_DEPTH, _CORE_MM, _DENSE = 0.8, 15.0, 64


def region_weights(lead_field: np.ndarray, cortex: Cortex, members: list[np.ndarray]) -> np.ndarray:
    """Region × channel weights of mean norm 1 that sum to zero, so that no reference matters.

    Each maximises wᵀAᵣAᵣᵀw / wᵀ(AAᵀ + λI)w: the share of its output that the region's `members`
    give when all sources are equally active. That is the minimum-norm filter of the region's most
    visible pattern. It depends on no data, so a change of the signals cannot move it.
    """
    n_channels, gain = len(lead_field), lead_field - lead_field.mean(axis=0)
    gain = gain * depth_weights(gain, _DEPTH)[:, None]
    total = _gram(gain)
    total += REGULARISATION * np.linalg.eigvalsh(total)[-1] * np.eye(n_channels)
    # A region's rim is its neighbour's too, so its core counts most, as far as the cap resolves it.
    core = _CORE_MM * np.sqrt(max(_DENSE / n_channels, 1))
    weights = []
    for own in members:
        offsets = cortex.positions[own] - cortex.positions[own].mean(axis=0)
        seen = gain[:, own] * np.exp(-(offsets**2).sum(axis=1, keepdims=True) / (4 * core**2))
        best = eigh(_gram(seen), total, subset_by_index=[n_channels - 1] * 2)[1][:, 0]
        outward = np.einsum("c,csk,sk", best, seen, cortex.normals[own]) >= 0
        weights.append(best if outward else -best)
    # All have the same denominator, as in sLORETA, so a source is strongest in a region near it.
    return np.array(weights) / np.linalg.norm(weights, axis=1).mean()


def _gram(gain: np.ndarray) -> np.ndarray:
    flat = gain.reshape(len(gain), -1)
    return flat @ flat.T
