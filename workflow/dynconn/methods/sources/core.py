"""The proximal core: a working set that grows until the duality gap closes."""

from dataclasses import dataclass

import numpy as np

from dynconn.methods.sources.newton import newton
from dynconn.methods.sources.penalties import source_norms
from dynconn.methods.sources.problem import Problem, Sources

_FEWEST_NEW = 12
_CHECK_EVERY = 20


@dataclass(frozen=True)
class Effort:
    """When to stop."""

    gap: float = 1e-7
    """The duality gap, as a share of the objective."""
    rounds: int = 200
    """Updates of the working set."""
    steps: int = 2000
    """FISTA steps per round."""


PRECISE = Effort()


def minimise(
    problem: Problem, start: Sources | None = None, effort: Effort = PRECISE
) -> tuple[Sources, float]:
    """The minimiser, and the last duality gap seen as a share of the objective.

    No round raises the objective, so the gap also bounds the error of a run that is cut short.
    """
    shape = (problem.gain.shape[2], problem.data.shape[1])
    active, values = np.zeros(0, int), np.zeros((0, *shape), problem.data.dtype)
    if start is not None:
        active, values = start.active, start.values
    for _ in range(effort.rounds):
        current = problem.among(active)
        residual = current.residual(values)
        objective, descent = current.objective(values, residual), problem.descent(residual)
        excess = problem.penalty.excess(descent, problem.strength)
        violating = np.flatnonzero(excess)
        dual_norm = problem.penalty.among(violating).dual_norm(descent[violating])
        gap = 1 - problem.lower_bound(residual, dual_norm) / objective if objective else 0.0
        if gap <= effort.gap:
            break
        excess[active] = 0
        new = np.flatnonzero(excess)
        new = new[np.argsort(-excess[new])[: max(_FEWEST_NEW, len(active))]]
        active = np.concatenate([active, new])
        values = np.concatenate([values, np.zeros((len(new), *shape), values.dtype)])
        aim = objective * max(effort.gap / 2, gap / 10 if len(new) else 0)
        if problem.penalty.is_group_lasso:
            values = newton(problem.among(active), values, aim)
        else:
            values = fista(problem.among(active), values, aim, effort.steps)
        kept = source_norms(values) > 0
        active, values = active[kept], values[kept]
    return Sources(active, values), gap


def fista(problem: Problem, start: np.ndarray, aim: float, steps: int) -> np.ndarray:
    """Accelerated proximal gradient steps until the gap is under `aim` (Beck and Teboulle 2009).

    The momentum restarts when it points uphill (O'Donoghue and Candès 2015), and the step grows
    for as long as the curvature along the way allows.
    """
    values = ahead = best = start
    residual = residual_ahead = problem.residual(start)
    lowest, momentum = problem.objective(start, residual), 1.0
    curvature = float((problem.gain**2).sum(axis=0).max() * np.max(problem.scales) ** 2)
    rounding = (100 * np.finfo(start.dtype).eps) ** 2 * np.vdot(problem.data, problem.data)
    for step in range(1, steps + 1):
        descent, before, residual_before = problem.descent(residual_ahead), values, residual
        while True:
            values = problem.penalty.shrink(
                ahead + descent / curvature, problem.strength / curvature
            )
            residual, move = problem.residual(values), values - ahead
            change = residual - residual_ahead
            if np.vdot(change, change) <= curvature * np.vdot(move, move) + rounding:
                break
            curvature *= 2
        curvature *= 0.95
        advance = values - before
        if np.vdot(move, advance) < 0:
            momentum = 1.0
        following = (1 + (1 + 4 * momentum**2) ** 0.5) / 2
        push, momentum = (momentum - 1) / following, following
        ahead = values + push * advance
        residual_ahead = residual + push * (residual - residual_before)
        if step % _CHECK_EVERY == 0 or step == steps:
            objective = problem.objective(values, residual)
            if objective <= lowest:
                best, lowest = values, objective
            dual_norm = problem.penalty.dual_norm(problem.descent(residual))
            if lowest - problem.lower_bound(residual, dual_norm) <= aim:
                break
    return best
