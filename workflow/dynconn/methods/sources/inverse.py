"""From potentials to dipole moments: whiten, weight, choose λ and K, solve, and undo."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from dynconn.methods.sources.problem import project
from dynconn.methods.sources.solvers import Choice, Solver, make_solver
from dynconn.methods.sources.validation import cross_validate
from dynconn.methods.sources.whitening import depth_weights, electrode_folds, whitener

DEPTH = 0.8
# Singular values under this share of the largest do not count towards the rank.
_RANK_FLOOR = 1e-4


@dataclass(frozen=True)
class SourceEstimate:
    active: np.ndarray
    """The numbers of the sources that are not zero."""
    moments: np.ndarray
    """Active source × orientation × time; in A·m for data in V and a lead field in V per A·m."""
    fitted: np.ndarray
    """Channel × time potentials of these sources, against the average reference."""
    rank: int
    """How many linearly independent time courses they have."""
    choice: Choice
    errors: dict[Choice, float]
    """The cross-validation error of each choice that was tried."""
    currents: np.ndarray
    """The moments that add up over sources: for sLORETA those from before it standardises."""

    def amplitudes(self, n_sources: int) -> np.ndarray:
        """Every source's root mean square over time."""
        amplitudes = np.zeros(n_sources)
        amplitudes[self.active] = np.sqrt((self.moments**2).sum(axis=1).mean(axis=1))
        return amplitudes


class Inverse:
    """Source imaging for one head and one noise level. No result depends on reference or unit.

    `lead_field` is channel × source, or channel × source × 3 for free orientations. `noise` is a
    channel covariance, white by default. `loreta` needs the mesh's `laplacian`; `regions` and
    `sparse_regions` need each source's region number.
    """

    def __init__(
        self,
        lead_field: np.ndarray,
        noise: np.ndarray | None = None,
        depth: float = DEPTH,
        laplacian: sparse.csr_array | None = None,
        regions: np.ndarray | None = None,
        group_share: float = 0.5,
    ) -> None:
        gain = np.atleast_3d(lead_field - lead_field.mean(axis=0)).astype(float)
        self._noise = np.eye(len(gain)) if noise is None else noise / noise.diagonal().mean()
        self._whitener = whitener(self._noise)
        self._weights = depth_weights(np.tensordot(self._whitener, gain, 1), depth)
        self._gain = gain * self._weights[:, None]
        self._structure = (laplacian, regions, group_share)
        self._solvers: dict[str, Solver] = {}

    def solve(
        self,
        data: np.ndarray,
        rng: np.random.Generator,
        solver: str = "factorisation",
        fraction: float | None = None,
        rank: int | None = None,
        gap: float = 1e-6,
    ) -> SourceEstimate:
        """The sources of channel × time data.

        λ, as a `fraction` of λmax, and the `rank` K are cross-validated unless they are given.
        A convex solver stops at a duality `gap` of this share of its objective.
        """
        method, data = self._solver(solver), data - data.mean(axis=0)
        unit = np.linalg.norm(self._whitener @ data)
        if not (np.isfinite(unit) and unit):
            raise ValueError("The data must be finite, and differ between channels.")
        # Rotating time onto the singular vectors loses nothing, and leaves a column per channel.
        times = None if method.timewise else np.linalg.svd(data, full_matrices=False)[2]
        scaled = (data if times is None else data @ times.T) / unit
        folds = electrode_folds(self._noise, rng)
        choice, errors = cross_validate(method, scaled, folds, fraction, rank)
        gain = np.tensordot(self._whitener, method.gain, 1)
        found = method.fit(gain, self._whitener @ scaled, choice, None, gap)
        n_independent, found = count_independent(found.values), method.expand(found)
        values = unit * (found.values if times is None else np.tensordot(found.values, times, 1))
        fitted = project(self._gain[:, found.active], values)
        moments = values * self._weights[found.active, None, None]
        shown = self._standardised(moments, choice.fraction) if solver == "sloreta" else moments
        return SourceEstimate(found.active, shown, fitted, n_independent, choice, errors, moments)

    def kernel(self, solver: str, fraction: float) -> np.ndarray:
        """The source × orientation × channel matrix of `minimum_norm` or `loreta`."""
        method = self._solver(solver)
        gain = np.tensordot(self._whitener, method.gain, 1)
        found = method.fit(gain, self._whitener, Choice(fraction), None, 0.0)
        return method.expand(found).values * self._weights[:, None, None]

    def _standardised(self, moments: np.ndarray, fraction: float) -> np.ndarray:
        """sLORETA: Rₛ^(−1/2) jₛ, with Rₛ a source's block of the resolution matrix (Pascual-Marqui
        2002). One factor then gives the peak the moment of the lone dipole that would explain it.
        """
        weights = self._weights[:, None, None]
        blocks = self.kernel("minimum_norm", fraction) / weights @ self._gain.swapaxes(0, 1)
        values, vectors = np.linalg.eigh(blocks)
        seen = values > _RANK_FLOOR**2 * values.max()
        roots = (vectors * (seen / np.sqrt(np.where(seen, values, 1)))[:, None]) @ vectors.mT
        scores = roots @ (moments / weights)
        peak = np.einsum("sot,sot->s", scores, scores).argmax()
        dipole = self._weights[peak] * np.linalg.norm(roots[peak] @ scores[peak])
        return scores * dipole / np.linalg.norm(scores[peak])

    def _solver(self, name: str) -> Solver:
        if name not in self._solvers:
            self._solvers[name] = make_solver(name, self._gain, *self._structure)
        return self._solvers[name]


def count_independent(values: np.ndarray) -> int:
    """The number of linearly independent time courses; time is the last axis."""
    singular = np.linalg.svd(values.reshape(-1, values.shape[-1]), compute_uv=False)
    return int((singular > _RANK_FLOOR * singular.max(initial=0)).sum())
