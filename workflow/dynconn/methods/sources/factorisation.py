"""Sparse low-rank sources S = BC (Montoya Martínez 2014, algorithm 2).

Minimises ½‖ABC − Y‖² + λ Ω(B) + ½‖C‖² by turns in B and in C.
"""

from dataclasses import dataclass

import numpy as np

from dynconn.methods.sources.core import Effort, minimise
from dynconn.methods.sources.penalties import Sparsity, source_norms
from dynconn.methods.sources.problem import Problem, Sources, back_project, project

GROUP_LASSO = Sparsity()
# The objective depends on the data's unit. In the unit where λmax is 4, a lone source vanishes
# near λ = λmax, as it does in the convex solvers.
UNIT_LAMBDA_MAX = 4.0
_B_STEP = Effort(gap=1e-6, rounds=1, steps=60)
_NEGLIGIBLE = 1e-7


@dataclass(frozen=True)
class Factors:
    coding: Sources
    """B."""
    latent: np.ndarray
    """C: component × time, with orthogonal rows, the longest first."""
    objectives: list[float]
    """After each turn."""

    @property
    def sources(self) -> Sources:
        return Sources(self.coding.active, self.coding.values @ self.latent)


def lambda_max(gain: np.ndarray, data: np.ndarray, rank: int, penalty: Sparsity) -> float:
    """Ω*(AᵀYCᵀ) with the data's first right singular vectors as C (equation 6.8)."""
    left, singular, _ = np.linalg.svd(data, full_matrices=False)
    return penalty.dual_norm(back_project(gain, (left * singular)[:, :rank]))


def latent_sources(patterns: np.ndarray, data: np.ndarray) -> np.ndarray:
    """The best C for the patterns AB: a ridge regression."""
    return np.linalg.solve(patterns.T @ patterns + np.eye(patterns.shape[1]), patterns.T @ data)


def factorise(
    gain: np.ndarray,
    data: np.ndarray,
    strength: float,
    rank: int,
    penalty: Sparsity = GROUP_LASSO,
    start: Sources | None = None,
    tolerance: float = 1e-6,
    turns: int = 200,
) -> Factors:
    """At most `rank` components. Stops once a turn gains under `tolerance` of the objective.

    C starts from the data's singular vectors, so that components which `start` lacks can appear.
    """
    _, singular, right = np.linalg.svd(data, full_matrices=False)
    rank = min(rank, int((singular > _NEGLIGIBLE * singular[0]).sum()))
    # At these lengths the two penalties balance for lone sources.
    scales, right = np.cbrt(strength * singular[:rank]), right[:rank]
    coding = start and Sources(start.active, start.values @ right.T / scales)
    objectives: list[float] = []
    for _ in range(turns):
        problem = Problem(gain, data @ right.T, penalty, strength, scales)
        coding, _ = minimise(problem, coding, _B_STEP)
        if not len(coding.active):
            empty = Sources(coding.active, coding.values[..., :0])
            return Factors(empty, right[:0], [*objectives, float(np.vdot(data, data) / 2)])
        own_gain, own_penalty = gain.take(coding.active, axis=1), penalty.among(coding.active)
        values = coding.values
        for _ in range(2):
            latent = latent_sources(project(own_gain, values), data)
            values, scales, right = _balance(
                values, latent, strength * own_penalty.curvature(values)
            )
        error = data - (project(own_gain, values) * scales) @ right
        smooth = (np.vdot(error, error) + scales @ scales) / 2
        objectives.append(float(smooth + strength * own_penalty.value(values)))
        kept = source_norms(values) > 0
        coding = Sources(coding.active[kept], values[kept])
        if len(objectives) > 1 and objectives[-2] - objectives[-1] <= tolerance * objectives[-1]:
            break
    assert coding is not None
    return Factors(coding, scales[:, None] * right, objectives)


def _balance(
    coding: np.ndarray, latent: np.ndarray, weights: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The same product BC with lower penalties: B, and C as lengths and orthonormal rows.

    Plain turns creep along BR, R⁻¹C. The least ½ Σ w‖Bᵢ‖² + ½‖C‖² over all factors of the
    product comes from the singular values of √w BC, and bounds the true penalties from above.
    """
    weighted = (coding * np.sqrt(weights)[:, None, None]).reshape(-1, len(latent))
    triangle = np.linalg.qr(weighted, mode="r")
    _, singular, right = np.linalg.svd(triangle @ latent, full_matrices=False)
    alive = singular > _NEGLIGIBLE * singular[0]
    scales, right = np.sqrt(singular[alive]), right[alive]
    return coding @ (latent @ right.T / scales), scales, right
