"""Tests on a matrix of distances among networks. Whole subjects are permuted, never distances."""

from dataclasses import replace

import numpy as np
from scipy.special import fdtrc

from dynconn.methods.contrast.design import Design
from dynconn.methods.design.model import Model
from dynconn.methods.design.resampling import f_ratio, group_splits
from dynconn.methods.design.whole import Outcome, products_of_distances, whole_test
from dynconn.methods.edges import to_edges
from dynconn.methods.permutation import sign_flips, tail_probability


def location_test(
    distances: np.ndarray, design: Design, n_permutations: int, rng: np.random.Generator
) -> Outcome:
    """Do the networks differ? F is the squared distance between the means over its variance.

    With a Euclidean distance on one variable, that is the square of the paired t, or of Welch's
    (Anderson 2001; Alekseyenko 2016). It is near 1 where nothing differs.
    """
    if design.paired:
        model, products = Model.of_mean(len(design.a)), difference_products(distances, design)
    else:
        in_b = np.repeat([0, 1], [len(design.a), len(design.b)])
        model = replace(Model.of_slope(in_b), shuffle_only=True)
        products = products_of_distances(_pooled(distances, design))
    return whole_test(model, products, n_permutations, rng)


def dispersion_test(
    distances: np.ndarray, design: Design, n_permutations: int, rng: np.random.Generator
) -> Outcome:
    """Do subjects lie further apart in one set? The statistic is b's mean distance less a's."""
    if design.paired:
        a, b, n_pairs = design.a, design.b, len(design.a)
        across = distances[np.ix_(b, a)]
        # Swapping a subject's labels flips the sign of their term, whoever else is swapped.
        terms = (distances[np.ix_(b, b)] - distances[np.ix_(a, a)] + across - across.T).sum(axis=1)
        flips = np.vstack([np.ones(n_pairs), sign_flips(n_pairs, n_permutations, rng)])
        values = flips @ terms / (n_pairs * (n_pairs - 1))
    else:
        splits = group_splits(len(design.a), len(design.b), n_permutations, rng)
        within_a, within_b = _block_means(_pooled(distances, design), splits)
        values = within_b - within_a
    return Outcome(float(values[0]), _tail(np.abs(values)))


def anova_on_distances(distances: np.ndarray, design: Design) -> Outcome:
    """One-way ANOVA of the two sets of between-subject distances, for comparison only.

    It takes the n(n − 1)/2 distances among n subjects for independent, which they are not.
    """
    first, second = (between_subjects(distances, members) for members in (design.a, design.b))
    freedom = len(first) + len(second) - 2
    if freedom < 1:
        return Outcome(np.nan, np.nan)
    error = (len(first) * first.var() + len(second) * second.var()) / freedom
    shift = (first.mean() - second.mean()) ** 2 / (1 / len(first) + 1 / len(second))
    statistic = float(f_ratio(shift, error))
    return Outcome(statistic, float(fdtrc(1, freedom, statistic)))


def between_subjects(distances: np.ndarray, members: np.ndarray) -> np.ndarray:
    """The distance of every pair of members."""
    return to_edges(distances[np.ix_(members, members)])


def difference_products(distances: np.ndarray, design: Design) -> np.ndarray:
    """The inner products ⟨aₛ − bₛ, aₜ − bₜ⟩ of paired subjects, from the distances alone."""
    a, b = design.a, design.b
    across = distances[np.ix_(a, b)] ** 2
    return (across + across.T - distances[np.ix_(a, a)] ** 2 - distances[np.ix_(b, b)] ** 2) / 2


def _pooled(distances: np.ndarray, design: Design) -> np.ndarray:
    members = np.concatenate([design.a, design.b])
    return distances[np.ix_(members, members)]


def _block_means(values: np.ndarray, splits: np.ndarray) -> tuple[np.ndarray, ...]:
    """Per split, the mean over distinct pairs within a, and within b."""
    n_a, n_b, towards_a = splits[0].sum(), (1 - splits[0]).sum(), splits @ values
    within_a, across = (towards_a * splits).sum(axis=1), (towards_a * (1 - splits)).sum(axis=1)
    within_b = values.sum() - within_a - 2 * across
    return within_a / (n_a * (n_a - 1)), within_b / (n_b * (n_b - 1))


def _tail(values: np.ndarray) -> float:
    return float(tail_probability(values[0], values[1:]))
