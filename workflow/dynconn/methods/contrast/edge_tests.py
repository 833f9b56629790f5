"""Tests of single edges, and of the connectivity within and between lobes."""

from collections.abc import Sequence
from itertools import combinations_with_replacement

import numpy as np

from dynconn.methods.contrast.design import Design, group_splits
from dynconn.methods.graphs.networks import edge_weights
from dynconn.methods.permutation import sign_flip_test, tail_probability

LOBES = ("frontal", "central", "temporal", "parietal", "occipital")
_BATCH = 256


def column_test(
    values: np.ndarray, design: Design, n_permutations: int, rng: np.random.Generator
) -> np.ndarray:
    """Two-sided p-values for each column of network × variable values.

    They hold the family-wise error over the columns by the largest |t| of each permutation
    (Nichols and Holmes 2002); between groups, t is Welch's.
    """
    if design.paired:
        return sign_flip_test(values[design.b] - values[design.a], n_permutations, rng)
    pooled = values[np.concatenate([design.a, design.b])].astype(float)
    pooled -= pooled.mean(axis=0)
    splits = group_splits(len(design.a), len(design.b), n_permutations, rng)
    batches = np.array_split(splits[1:], len(splits) // _BATCH + 1)
    null = np.concatenate([_welch(pooled, batch).max(axis=1) for batch in batches])
    return tail_probability(_welch(pooled, splits[:1])[0], null)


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


def _welch(centred: np.ndarray, splits: np.ndarray) -> np.ndarray:
    n_a, n_b = splits[0].sum(), (1 - splits[0]).sum()
    sums, squares, total = splits @ centred, splits @ centred**2, (centred**2).sum(axis=0)
    variance = (squares - sums**2 / n_a) / (n_a * (n_a - 1))
    variance += (total - squares - sums**2 / n_b) / (n_b * (n_b - 1))
    floor = 1e-12 * total + np.finfo(float).tiny
    return np.abs(sums) * (1 / n_a + 1 / n_b) / np.sqrt(np.maximum(variance, floor))
