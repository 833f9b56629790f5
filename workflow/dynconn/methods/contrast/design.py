"""Which networks are compared, and how their labels may be permuted."""

from dataclasses import dataclass
from itertools import combinations, islice
from math import comb

import numpy as np

from dynconn.methods.permutation import smallest_sign_flip_p


@dataclass(frozen=True)
class Design:
    """Two sets of indices into a list of networks."""

    a: np.ndarray
    b: np.ndarray
    paired: bool
    """Whether a[i] and b[i] come from one subject."""

    @property
    def fewest(self) -> int:
        return min(len(self.a), len(self.b))

    @property
    def smallest_p(self) -> float:
        """What a two-sided test gives at best, if every permutation is tried."""
        if self.paired:
            return smallest_sign_flip_p(len(self.a))
        return (1 + (len(self.a) == len(self.b))) / comb(len(self.a) + len(self.b), len(self.a))

    def without_each(self) -> list["Design"]:
        """The designs that lack one subject."""
        if self.paired:
            kept = ~np.eye(len(self.a), dtype=bool)
            return [Design(self.a[row], self.b[row], True) for row in kept]
        return [
            Design(self.a[self.a != out], self.b[self.b != out], False)
            for out in (*self.a, *self.b)
        ]


def group_splits(n_a: int, n_b: int, most: int, rng: np.random.Generator) -> np.ndarray:
    """Rows of 1 for group a and 0 for b: the observed one, then all others if `most` allows."""
    observed = np.arange(n_a + n_b) < n_a
    if comb(n_a + n_b, n_a) - 1 > most:
        others = rng.permuted(np.tile(observed, (most, 1)), axis=1)
    else:
        members = np.array(list(islice(combinations(range(n_a + n_b), n_a), 1, None)))
        others = (members[:, :, None] == np.arange(n_a + n_b)).any(axis=1)
    return np.vstack([observed, others]).astype(float)


def holm(p_values: np.ndarray) -> np.ndarray:
    """P-values that hold the family-wise error (Holm 1979). NaN stays NaN and is not counted."""
    order = np.argsort(p_values)
    remaining = np.isfinite(p_values).sum() - np.arange(len(p_values))
    adjusted = np.empty(len(p_values))
    adjusted[order] = np.minimum(np.maximum.accumulate(remaining * p_values[order]), 1)
    return adjusted
