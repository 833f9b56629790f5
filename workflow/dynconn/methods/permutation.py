"""P-values from permutations and surrogates."""

import numpy as np

_BATCH = 256


def tail_probability(observed: np.ndarray | float, null: np.ndarray) -> np.ndarray:
    """The share of `null` at or above each observed value, counting the observation as one draw."""
    # Ties count against the observation, also where rounding has split them.
    below = np.searchsorted(np.sort(null), observed - 1e-9 * np.abs(observed), side="left")
    return (1 + len(null) - below) / (1 + len(null))


def sign_flips(n_units: int, most: int, rng: np.random.Generator) -> np.ndarray:
    """Patterns of ±1 other than the observed one: all of them, if `most` allows.

    The first unit is never flipped, since a two-sided test cannot tell a pattern from its negative.
    """
    if 2 ** (n_units - 1) - 1 <= most:
        bits = np.arange(1, 2 ** (n_units - 1))[:, None] >> np.arange(n_units - 1) & 1
    else:
        bits = rng.integers(2, size=(most, n_units - 1))
    return np.column_stack([np.ones(len(bits)), 1 - 2 * bits])


def sign_flip_test(
    differences: np.ndarray, n_permutations: int, rng: np.random.Generator
) -> np.ndarray:
    """Two-sided p-values that each column of unit × variable differences has mean zero.

    They hold the family-wise error over all columns, through the largest |t| of each permutation
    (Nichols and Holmes 2002). The sum over the root of the sum of squares rises with t, and its
    denominator does not change under sign flips.
    """
    if len(differences) < 2:
        return np.ones(differences.shape[1])
    norms = np.linalg.norm(differences.astype(float), axis=0)
    scaled = differences / np.where(norms > 0, norms, 1)
    flips = sign_flips(len(differences), n_permutations, rng)
    batches = [flips[start : start + _BATCH] for start in range(0, len(flips), _BATCH)]
    null = np.concatenate([np.abs(batch @ scaled).max(axis=1) for batch in batches])
    return tail_probability(np.abs(scaled.sum(axis=0)), null)


def smallest_sign_flip_p(n_units: int) -> float:
    """No two-sided sign-flip test of this many units can give less."""
    return 2.0 ** (1 - n_units)
