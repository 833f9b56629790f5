"""How well two timelines of states agree, whatever the states are called."""

import numpy as np
from scipy.optimize import linear_sum_assignment


def matched(first: np.ndarray, second: np.ndarray, n_states: int) -> tuple[np.ndarray, np.ndarray]:
    """The second labels renamed to agree best with the first, and each state's agreement.

    That is Cohen's κ of being in the state or not: 1 for the same timeline, and 0 by chance.
    """
    counts = np.bincount(first * n_states + second, minlength=n_states**2).reshape(n_states, -1)
    joint = counts / len(first)
    mine, theirs = joint.sum(axis=1, keepdims=True), joint.sum(axis=0)
    kappa = 2 * (joint - mine * theirs) / np.maximum(mine + theirs - 2 * mine * theirs, 1e-12)
    rows, columns = linear_sum_assignment(kappa, maximize=True)
    return np.argsort(columns)[second], kappa[rows, columns]


def share_alike(found: np.ndarray, truth: np.ndarray) -> float:
    """The share of equal labels, once the states are matched."""
    return float(np.mean(matched(truth, found, max(found.max(), truth.max()) + 1)[0] == truth))
