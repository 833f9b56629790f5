"""The combinations of features that stay put from one window to the next."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from operator import add
from typing import NamedTuple

import numpy as np
from scipy import linalg

from dynconn.methods.graphs.positive import logarithm
from dynconn.methods.graphs.spectrum import descending_eigenpairs

_SHRINKAGE = 0.3
_CANDIDATES = 24


class Series(NamedTuple):
    """The usable windows of one subject in one session."""

    features: np.ndarray
    """Window × feature."""
    places: np.ndarray
    """Rising window numbers. A step over 1 is a stretch left out, or the next recording."""
    subject: int
    """The same number for all of a subject's sessions."""

    def only(self, kept: np.ndarray) -> "Series":
        return Series(self.features[kept], self.places[kept], self.subject)


@dataclass
class Moments:
    """Sums over pairs of adjacent windows, of the products of their sum and of their difference."""

    lasting: np.ndarray
    fleeting: np.ndarray
    n_pairs: int

    @classmethod
    def of(cls, series: Series) -> "Moments":
        adjacent = np.diff(series.places) == 1
        earlier, later = series.features[:-1][adjacent], series.features[1:][adjacent]
        sums, steps = later + earlier, later - earlier
        return cls(sums.T @ sums, steps.T @ steps, len(sums))

    def __add__(self, other: "Moments") -> "Moments":
        return Moments(
            self.lasting + other.lasting,
            self.fleeting + other.fleeting,
            self.n_pairs + other.n_pairs,
        )

    def axes(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """The most persistent axes (time-lagged independent components), as feature × axis.

        First come their persistences: the variance that adjacent windows share over the variance
        that they do not. The latter is shrunk, so that few windows cannot fake an axis.
        """
        size, pairs = len(self.lasting), max(self.n_pairs, 1)
        shared = (self.lasting - self.fleeting) / (4 * pairs)
        noise = self.fleeting / (2 * pairs) + _SHRINKAGE * np.eye(size, dtype=np.float32)
        wanted = (max(size - count, 0), size - 1)
        values, vectors = linalg.eigh(shared, noise, subset_by_index=wanted, check_finite=False)
        return values[::-1], vectors[:, ::-1]


class Axes(NamedTuple):
    """Feature × axis weights, the most important axis first."""

    persistent: np.ndarray
    common: np.ndarray
    """The same space, ranked by the geometric mean over subjects of the variance along it."""


def shared_axes(series: Sequence[Series]) -> Axes:
    """The patterns that persist in most subjects.

    One person's drifting muscle can outweigh a state that all have. So nobody's strongest pattern
    counts for more than the median subject's.
    """
    space = reduce(add, map(Moments.of, series)).axes(_CANDIDATES)[1].astype(float)
    each = [Moments.of(own._replace(features=own.features @ space)) for own in series]
    usual = np.array([own.lasting / max(own.n_pairs, 1) for own in each])
    strongest = np.maximum(np.linalg.eigvalsh(usual)[:, -1], 1e-30)
    weights = np.minimum(1, np.median(strongest) / strongest)
    shared = np.tensordot(weights, [own.lasting - own.fleeting for own in each], 1)
    common = logarithm(usual, ridge=0.1).mean(axis=0)
    return Axes(*(space @ descending_eigenpairs(own)[1] for own in (shared, common)))
