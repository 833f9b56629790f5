"""Greedy sparse coding of many signals at once, with atom × sample dictionaries."""

import numpy as np

_ROUNDS = 3


def matching_pursuit(signals: np.ndarray, atoms: np.ndarray, sparsity: int) -> np.ndarray:
    """Orthogonal matching pursuit of each row on `sparsity` atoms of unit length.

    All signals advance together, by Gram–Schmidt steps on the atoms' products (Rubinstein et al.
    2008). scikit-learn gives the same codes, but loops over the signals in Python.
    """
    sparsity = min(sparsity, *atoms.shape)
    gram, products = atoms @ atoms.T, signals @ atoms.T
    rows = np.arange(len(signals))
    chosen = np.zeros((sparsity, len(signals)), int)
    directions = np.zeros((sparsity, *products.shape))  # Their products with every atom.
    lengths, amounts = np.ones(chosen.shape), np.zeros(chosen.shape)
    for step in range(sparsity):
        chosen[step] = best = np.abs(products).argmax(axis=1)
        new = gram[best] - np.einsum("km,kma->ma", directions[:step, rows, best], directions[:step])
        # An atom in the span of the earlier ones adds nothing, and gets no coefficient.
        lengths[step] = np.sqrt(np.where(new[rows, best] > 1e-10, new[rows, best], np.inf))
        directions[step] = new / lengths[step, :, None]
        amounts[step] = products[rows, best] / lengths[step]
        products -= amounts[step, :, None] * directions[step]
    codes = np.zeros(products.shape)
    for step in reversed(range(sparsity)):
        later = np.einsum("ma,ma->m", directions[step], codes)
        codes[rows, chosen[step]] += (amounts[step] - later) / lengths[step]
    return codes


def joint_pursuit(
    groups: np.ndarray,
    common: np.ndarray,
    innovation: np.ndarray,
    sparsity: tuple[int, int],
    medians: np.ndarray | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    """Group × atom common codes and group × signal × atom innovation codes (equation 5.4).

    `groups` is group × signal × sample, and `sparsity` the atoms per common part and per
    innovation. The two parts are coded in turn, each on what the other leaves. A caller that codes
    the same groups again and again can pass their `medians` over signals.
    """
    means = groups.mean(axis=1)
    # From the mean, the common part would take up a share of every innovation, and keep it.
    target = np.median(groups, axis=1) if medians is None else medians
    for _ in range(_ROUNDS):
        shared = matching_pursuit(target, common, sparsity[0])
        rest = (groups - (shared @ common)[:, None]).reshape(-1, groups.shape[2])
        own = matching_pursuit(rest, innovation, sparsity[1]).reshape(*groups.shape[:2], -1)
        target = means - own.mean(axis=1) @ innovation
    return shared, own
