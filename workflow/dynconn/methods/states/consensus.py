"""Change points by optimal segmentation of what the subjects' networks share."""

from itertools import pairwise

import numpy as np

from dynconn.methods.states.boundary_test import BoundaryTest


def consensus_change_points(
    test: BoundaryTest, level: float, shortest: int, most_states: int, min_share: float
) -> list[int]:
    """The finest optimal segmentation in which every boundary is significant.

    It must also explain `min_share` more of the shared variance than the best one with a state
    fewer. Without that, a large group would cut every gradual change into a staircase.
    """
    needed = min_share * np.trace(test.agreement)
    segmentations = [[], *optimal_segmentations(test.scores, shortest, most_states)]
    for coarser, boundaries in reversed(list(pairwise(segmentations))):
        matters = test.explained(boundaries) - test.explained(coarser) >= needed
        if matters and test.p_values(boundaries).max() <= level:
            return boundaries
    return []


def optimal_segmentations(scores: np.ndarray, shortest: int, most_states: int) -> list[list[int]]:
    """The boundaries with the highest total score for 2, 3, … states, by dynamic programming.

    ruptures solves this for costs that it computes itself; these scores come from a matrix of
    cross-subject products, which is not the Gram matrix of any signal.
    """
    n_times = len(scores) - 1
    lengths = np.arange(n_times + 1) - np.arange(n_times + 1)[:, None]
    allowed = np.where(lengths >= shortest, scores, -np.inf)
    best, last_cuts, segmentations = allowed[0], [], []
    for _ in range(min(most_states, n_times // shortest) - 1):
        totals = best[:, None] + allowed
        last_cuts.append(totals.argmax(axis=0))
        best = totals.max(axis=0)
        cuts = [n_times]
        for last_cut in reversed(last_cuts):
            cuts.insert(0, int(last_cut[cuts[0]]))
        segmentations.append(cuts[:-1])
    return segmentations
