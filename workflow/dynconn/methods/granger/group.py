"""Tests across subjects. Arrays are subject × pair, with NaN where a subject has no value."""

import numpy as np

from dynconn.methods.granger.directions import t_test
from dynconn.methods.permutation import sign_flip_test


def link_p_values(
    partial: np.ndarray,
    plain: np.ndarray,
    leak: float,
    n_permutations: int,
    rng: np.random.Generator,
) -> np.ndarray:
    """Family-wise p-values, under the conditions that a subject's link must meet."""
    signs, explained = np.sign(np.nansum(partial, axis=0)), plain - partial
    direct = partial - leak * explained * (signs * np.nansum(explained, axis=0) > 0)
    agree = (signs * np.nansum(direct, axis=0) > 0) & (signs * np.nansum(plain, axis=0) > 0)
    p_values = sign_flip_test(np.nan_to_num(direct), n_permutations, rng)
    return np.where(agree, np.maximum(p_values, t_test(plain)), 1)


def edge_p_values(
    forward: np.ndarray, backward: np.ndarray, n_permutations: int, rng: np.random.Generator
) -> np.ndarray:
    """Family-wise p-values from each subject's t in true and in reversed time.

    Noise and cleaning give correlated regions a small bias that is alike in all subjects, and
    enough subjects would make it significant. It is alike in reversed time too, so an edge must
    also be larger than its reversal.
    """
    forward, backward = np.nan_to_num(forward), np.nan_to_num(backward)
    p_values = np.maximum(
        sign_flip_test(forward, n_permutations, rng),
        sign_flip_test(forward - backward, n_permutations, rng),
    )
    return np.where(np.abs(forward.sum(axis=0)) > np.abs(backward.sum(axis=0)), p_values, 1)
