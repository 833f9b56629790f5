"""Cross-validation over electrodes, for λ and K (Montoya Martínez 2014, section 4.5)."""

from collections.abc import Iterable

import numpy as np

from dynconn.methods.sources.problem import Sources, project
from dynconn.methods.sources.solvers import FACTORISED, Choice, Solver

MOST_COMPONENTS = 10
# A freer model must lower the error by this share to count as better.
_LEAST_GAIN = 0.002
_ROUGH_GAP = 0.02


class _Search:
    def __init__(
        self, solver: Solver, data: np.ndarray, folds: list[tuple[np.ndarray, np.ndarray]]
    ) -> None:
        self._solver = solver
        self._folds = [
            [(np.tensordot(matrix, solver.gain, 1), matrix @ data) for matrix in fold]
            for fold in folds
        ]
        self._total = sum(np.vdot(held_out, held_out) for _, (_, held_out) in self._folds)
        self.errors: dict[Choice, float] = {}
        self.fits: dict[Choice, list[Sources]] = {}

    def error(self, choice: Choice, near: Choice | None) -> float:
        """The root mean square error at held-out electrodes, over that of predicting zero."""
        if choice not in self.errors:
            starts = self.fits[near] if near else [None] * len(self._folds)
            self.fits[choice], squares = [], 0.0
            for (training, (gain, data)), start in zip(self._folds, starts, strict=True):
                fit = self._solver.fit(*training, choice, start, _ROUGH_GAP)
                squares += ((data - project(gain[:, fit.active], fit.values)) ** 2).sum()
                self.fits[choice].append(fit)
            self.errors[choice] = float(np.sqrt(squares / self._total))
        return self.errors[choice]

    def walk(self, choices: Iterable[Choice], near: Choice | None, patience: int) -> Choice:
        """The best of ever freer choices, giving up after `patience` that gain nothing."""
        best, misses = None, 0
        for choice in choices:
            error, near = self.error(choice, near), choice
            if best is None or error < (1 - _LEAST_GAIN) * self.errors[best]:
                best, misses = choice, 0
            elif (misses := misses + 1) == patience:
                break
        assert best
        return best


def cross_validate(
    solver: Solver,
    data: np.ndarray,
    folds: list[tuple[np.ndarray, np.ndarray]],
    fraction: float | None = None,
    rank: int | None = None,
) -> tuple[Choice, dict[Choice, float]]:
    """Chooses whichever of λ and K is not given; also returns every error that it measured.

    In place of the whole grid it walks down λ at the largest K, then along K, then on down λ.
    """
    factorised = solver.name in FACTORISED
    if fraction and (rank or not factorised):
        return Choice(fraction, rank if factorised else None), {}
    search = _Search(solver, data, folds)
    fractions = [fraction] if fraction else solver.fractions
    if not factorised:
        return search.walk(map(Choice, fractions), None, patience=1), search.errors
    most = rank or min(MOST_COMPONENTS, data.shape[1], *(len(training) for training, _ in folds))
    best = search.walk((Choice(value, most) for value in fractions), None, patience=2)
    if not rank:
        ranks = (Choice(best.fraction, count) for count in range(1, most + 1))
        best = search.walk(ranks, best, patience=2)
        onward = (Choice(value, best.rank) for value in fractions if value <= best.fraction)
        best = search.walk(onward, best, patience=1)
    return best, search.errors
