"""Which trials make which network."""

import numpy as np

from dynconn.preprocess.epochs.trials import Trials

MOST_BLOCKS = 10
"""A lone subject's blocks of trials take the place of subjects in the tests."""
_PLENTY = 30


def trials_by_condition(trials: Trials, min_trials: int) -> dict[str, np.ndarray]:
    """The indices of the trials of each condition that has enough."""
    rows = {
        str(name): np.flatnonzero(trials.conditions == name)
        for name in np.unique(trials.conditions)
    }
    return {name: own for name, own in rows.items() if trials.averaged or len(own) >= min_trials}


def equal_blocks(n_trials: int, size: int) -> np.ndarray:
    """Block × `size` disjoint trial indices, each block spread over the whole session.

    Chance PLV is about √(π/4L) for L trials, so conditions compare only at equal L. Averaging over
    blocks gives that without throwing most of the larger condition away.
    """
    used = np.linspace(0, n_trials - 1, n_trials // size * size).round().astype(int)
    return used.reshape(size, -1).T


def like_blocks(n_trials: int, fewest: int) -> list[np.ndarray]:
    """All trials, in blocks about as large as the rarest condition if that is small.

    Even a measure that is zero by chance underrates a true coupling in few trials.
    """
    count = max(1, round(n_trials / fewest)) if fewest < _PLENTY else 1
    return [np.arange(first, n_trials, count) for first in range(count)]
