"""Penalties on source × orientation × time arrays, with what a duality gap needs of them."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from dynconn.methods import proximal


def rows(values: np.ndarray) -> np.ndarray:
    """One row per source."""
    return values.reshape(len(values), values.shape[1] * values.shape[2])


def source_norms(values: np.ndarray) -> np.ndarray:
    return proximal.row_norms(rows(values))


@dataclass(frozen=True)
class Sparsity:
    """Ω = entry · Σ‖a source at one time‖ + source · Σ‖a source‖ + Σ‖a region‖.

    The groups are nested, so shrinking them from the smallest to the largest is the exact
    proximal operator (Jenatton et al. 2011).
    """

    entry: float = 0.0
    source: float = 1.0
    regions: np.ndarray | None = None
    """Each source's region number; None leaves the last term out."""

    @property
    def is_group_lasso(self) -> bool:
        return self.entry == 0 and self.source == 1 and self.regions is None

    def among(self, sources: np.ndarray) -> Self:
        return self if self.regions is None else replace(self, regions=self.regions[sources])

    def value(self, values: np.ndarray) -> float:
        total = self.source * source_norms(values).sum()
        if self.entry:
            total += self.entry * proximal.row_norms(values.swapaxes(1, 2)).sum()
        if self.regions is not None:
            total += proximal.group_norms(rows(values), self.regions).sum()
        return float(total)

    def shrink(self, values: np.ndarray, threshold: float) -> np.ndarray:
        if self.entry and values.shape[1] == 1:
            values = proximal.soft_threshold(values, threshold * self.entry)
        elif self.entry:
            turned = proximal.shrink_rows(values.swapaxes(1, 2), threshold * self.entry)
            values = turned.swapaxes(1, 2)
        shrunk = rows(values)
        if self.source:
            shrunk = proximal.shrink_rows(shrunk, threshold * self.source)
        if self.regions is not None:
            shrunk = proximal.shrink_groups(shrunk, self.regions, threshold)
        return shrunk.reshape(values.shape)

    def excess(self, values: np.ndarray, threshold: float) -> np.ndarray:
        """How much of each source `shrink` would leave."""
        if self.is_group_lasso:
            return proximal.nonnegative_threshold(source_norms(values), threshold)
        if self.entry:  # Only the lengths of the moments matter.
            values = proximal.row_norms(values.swapaxes(1, 2))[:, None]
        return source_norms(self.shrink(values, threshold))

    def dual_norm(self, values: np.ndarray) -> float:
        """The least threshold at which `shrink` leaves nothing."""
        if not len(values):
            return 0.0
        if self.is_group_lasso:
            return float(source_norms(values).max())
        if not self.source:
            return float(proximal.row_norms(values.swapaxes(1, 2)).max() / self.entry)
        # What is left is convex and falling in the threshold, so secants rise to its root.
        top = np.array([source_norms(values).argmax()])
        threshold = float((values[top] ** 2).sum()) / (self.among(top).value(values[top]) or 1)
        penalty, before = self, None
        for _ in range(60):
            left = penalty.excess(values, threshold)
            most, kept = float(np.linalg.norm(left)), np.flatnonzero(left)
            if not most or (before and before[1] <= most):
                break
            step = most * (threshold - before[0]) / (before[1] - most) if before else 1e-3 * most
            before, threshold = (threshold, most), threshold + step + 1e-13 * threshold
            values, penalty = values[kept], penalty.among(kept)
        return threshold

    def curvature(self, values: np.ndarray) -> np.ndarray:
        """Weights w with which ½ Σ w‖source‖² + constant bounds Ω from above and touches it."""
        weights = self.source / source_norms(values)
        if self.regions is not None:
            weights += 1 / proximal.group_norms(rows(values), self.regions)[self.regions]
        return weights


@dataclass(frozen=True)
class TraceNorm:
    """Ω = the sum of the singular values, of all sources given as a single block."""

    is_group_lasso = False

    def among(self, sources: np.ndarray) -> Self:
        return self

    def value(self, values: np.ndarray) -> float:
        return float(np.linalg.svd(values, compute_uv=False).sum())

    def shrink(self, values: np.ndarray, threshold: float) -> np.ndarray:
        return proximal.shrink_singular_values(values, threshold)

    def excess(self, values: np.ndarray, threshold: float) -> np.ndarray:
        return source_norms(self.shrink(values, threshold))

    def dual_norm(self, values: np.ndarray) -> float:
        return float(np.linalg.svd(values, compute_uv=False).max(initial=0))


Penalty = Sparsity | TraceNorm
