"""The solvers of Montoya Martínez (2014), behind one interface."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from dynconn.methods.sources.core import Effort, minimise
from dynconn.methods.sources.factorisation import UNIT_LAMBDA_MAX, factorise, lambda_max
from dynconn.methods.sources.penalties import Penalty, Sparsity, TraceNorm
from dynconn.methods.sources.problem import Problem, Sources, back_project

FACTORISED = ("factorisation", "regions", "sparse_regions")
# Added to the mesh Laplacian, which is singular. Sources then vary over about five edges.
LAPLACIAN_RIDGE = 0.05
_SINGLE_PRECISION_GAP = 1e-4


@dataclass(frozen=True)
class Choice:
    fraction: float
    """λ over λmax; for minimum norm and LORETA, over the largest eigenvalue of their AAᵀ."""
    rank: int | None = None
    """K."""


Fit = Callable[[np.ndarray, np.ndarray, Choice, Sources | None, float], Sources]
"""From a gain, data, a choice, a warm start, and the relative duality gap that will do."""


@dataclass(frozen=True)
class Solver:
    name: str
    gain: np.ndarray
    """Channel × block × width, in the coordinates that the solver works in."""
    fit: Fit
    fractions: list[float]
    """The path that cross-validation walks down."""
    expand: Callable[[Sources], Sources] = lambda sources: sources
    """From its coordinates to sources."""
    timewise: bool = False
    """Whether the penalty tells times apart, so that time cannot be rotated."""


def make_solver(
    name: str,
    gain: np.ndarray,
    laplacian: sparse.csr_array | None = None,
    regions: np.ndarray | None = None,
    group_share: float = 0.5,
) -> Solver:
    """For a depth-weighted gain. LORETA needs the Laplacian, the region solvers the regions."""
    fine, wide = _path(0.6, 10), _path(0.3, 10)
    if name in ("minimum_norm", "loreta", "sloreta"):
        reduced, expand = _one_block(gain, laplacian if name == "loreta" else None)
        return Solver(name, reduced, _ridge, wide, expand)
    if name == "trace_norm":
        reduced, expand = _one_block(gain, None)
        return Solver(name, reduced, partial(_convex, TraceNorm()), _path(0.4, 8), expand)
    if name == "regions":
        assert regions is not None
        reduced, expand = _region_blocks(gain, regions)
        return Solver(name, reduced, partial(_factorised, Sparsity()), wide[:8], expand)
    if name in FACTORISED:
        penalty = Sparsity(regions=regions if name == "sparse_regions" else None)
        return Solver(name, gain, partial(_factorised, penalty), wide[:8])
    share = {"lasso": 0.0, "group_lasso": 1.0, "sparse_group_lasso": group_share}[name]
    fit = partial(_convex, Sparsity(entry=1 - share, source=share))
    return Solver(name, gain, fit, fine, timewise=share < 1)


def _path(ratio: float, count: int) -> list[float]:
    return [float(f"{ratio**step:.2g}") for step in range(1, count + 1)]


def _ridge(
    gain: np.ndarray, data: np.ndarray, choice: Choice, start: Sources | None, gap: float
) -> Sources:
    gram = gain[:, 0] @ gain[:, 0].T
    gram += choice.fraction * np.linalg.eigvalsh(gram)[-1] * np.eye(len(gram))
    return Sources(np.zeros(1, int), back_project(gain, np.linalg.solve(gram, data)))


def _convex(
    penalty: Penalty,
    gain: np.ndarray,
    data: np.ndarray,
    choice: Choice,
    start: Sources | None,
    gap: float,
) -> Sources:
    strength = choice.fraction * penalty.dual_norm(back_project(gain, data))
    effort = Effort(gap, rounds=60, steps=400)
    if gap >= _SINGLE_PRECISION_GAP and not penalty.is_group_lasso:
        gain, data, effort = gain.astype(np.float32), data.astype(np.float32), Effort(gap, 20, 60)
    return minimise(Problem(gain, data, penalty, strength), start, effort)[0]


def _factorised(
    penalty: Sparsity,
    gain: np.ndarray,
    data: np.ndarray,
    choice: Choice,
    start: Sources | None,
    gap: float,
) -> Sources:
    assert choice.rank
    unit = lambda_max(gain, data, choice.rank, penalty) / UNIT_LAMBDA_MAX
    start = start and Sources(start.active, start.values / unit)
    strength, tolerance = choice.fraction * UNIT_LAMBDA_MAX, max(gap / 20, 1e-6)
    found = factorise(gain, data / unit, strength, choice.rank, penalty, start, tolerance).sources
    return Sources(found.active, found.values * unit)


def _one_block(
    gain: np.ndarray, laplacian: sparse.csr_array | None
) -> tuple[np.ndarray, Callable[[Sources], Sources]]:
    """Dense solutions lie in the gain's row space, which has one dimension per channel."""
    n_channels, n_sources, width = gain.shape
    smooth: Callable[[np.ndarray], np.ndarray] = np.asarray
    if laplacian is not None:
        smooth = splu((laplacian + LAPLACIAN_RIDGE * sparse.eye_array(n_sources)).tocsc()).solve
    columns = smooth(gain.reshape(n_channels, -1).T.reshape(n_sources, -1))
    basis, triangle = np.linalg.qr(columns.reshape(-1, n_channels))
    basis = smooth(basis.reshape(n_sources, -1)).reshape(n_sources, width, -1)

    def expand(found: Sources) -> Sources:
        return Sources(np.arange(n_sources), np.tensordot(basis, found.values.sum(axis=0), 1))

    return triangle.T[:, None], expand


def _region_blocks(
    gain: np.ndarray, regions: np.ndarray
) -> tuple[np.ndarray, Callable[[Sources], Sources]]:
    """Each region as one source with an orientation per channel, weighted by √size."""
    n_channels, _, width = gain.shape
    members = [np.flatnonzero(regions == region) for region in np.unique(regions)]
    reduced, bases = np.zeros((n_channels, len(members), n_channels)), []
    for index, own in enumerate(members):
        basis, triangle = np.linalg.qr(gain[:, own].reshape(n_channels, -1).T)
        reduced[:, index, : len(triangle)] = triangle.T / np.sqrt(len(own))
        bases.append(basis.reshape(len(own), width, -1) / np.sqrt(len(own)))

    def expand(found: Sources) -> Sources:
        values = np.zeros((len(regions), width, found.values.shape[2]))
        for index, block in zip(found.active, found.values, strict=True):
            values[members[index]] = bases[index] @ block[: bases[index].shape[2]]
        active = np.flatnonzero(values.any(axis=(1, 2)))
        return Sources(active, values[active])

    return reduced, expand
