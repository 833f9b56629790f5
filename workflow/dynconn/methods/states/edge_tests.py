"""Which edges of a state stand out."""

import numpy as np
from scipy import special

from dynconn.methods.edges import count_nodes, edge_nodes


def changes_from_reference(
    edges: np.ndarray, states: list[tuple[int, int]], baseline: np.ndarray
) -> dict[int, np.ndarray]:
    """For each state that can be tested, every subject's change in every edge.

    The reference is the `baseline` mask over time, or the rest of the epoch if that is empty. A
    state that holds most of the baseline is the reference itself, and so is a lone state.
    """
    changes = {}
    for index, (start, stop) in enumerate(states):
        inside = np.zeros(edges.shape[1], bool)
        inside[start:stop] = True
        if len(states) > 1 and (baseline & inside).sum() <= baseline.sum() / 2:
            reference = baseline & ~inside if baseline.any() else ~inside
            weights = inside / inside.sum() - reference / reference.sum()
            changes[index] = weights.astype(edges.dtype) @ edges
    return changes


def z_test(weights: np.ndarray) -> np.ndarray:
    """Uncorrected upper-tail p-values of each edge among the map's edges (section 3.3.3)."""
    return special.ndtr(-_standardise(weights))


def normality_p_value(weights: np.ndarray) -> float:
    """The Kolmogorov–Smirnov check of the z-test's assumption.

    It is lenient: the mean and SD come from the same edges.
    """
    from scipy.stats import kstest  # Slow to import, and the z-test is optional.

    return float(kstest(_standardise(weights), special.ndtr).pvalue)


def top_edges(weights: np.ndarray, share: float) -> np.ndarray:
    """A mask of the strongest `share` of the edges, and at least one."""
    mask = np.zeros(len(weights), bool)
    mask[np.argsort(-weights, kind="stable")[: max(1, round(share * len(weights)))]] = True
    return mask


def degrees(selected: np.ndarray) -> np.ndarray:
    """How many of the selected edges meet at each node."""
    n_nodes = count_nodes(len(selected))
    return np.bincount(
        np.concatenate([end[selected] for end in edge_nodes(n_nodes)]), minlength=n_nodes
    )


def _standardise(weights: np.ndarray) -> np.ndarray:
    return (weights - weights.mean()) / (weights.std() or 1.0)
