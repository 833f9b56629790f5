"""A linear model with one row per subject, and one effect to test."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import comb

import numpy as np
from scipy.linalg import orth

from dynconn.methods.permutation import smallest_sign_flip_p

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Model:
    """y = effect · β + nuisance · γ + error, where each subject's error has its own variance.

    The variance of β is the sandwich estimate HC2 (MacKinnon and White 1985). Without covariates,
    its t is Welch's for two groups, and the paired t for a constant effect on differences.
    """

    effect: np.ndarray
    nuisance: np.ndarray
    """Subject × column, with the intercept unless the effect is the constant."""
    shuffle_only: bool = False
    """For the classical permutation test of two groups."""

    @classmethod
    def of_mean(cls, n_subjects: int) -> "Model":
        """Is the mean of the subjects' differences zero?"""
        return cls(np.ones(n_subjects), np.empty((n_subjects, 0)))

    @classmethod
    def of_slope(cls, effect: np.ndarray, *covariates: np.ndarray) -> "Model":
        """Do the values follow `effect`, a score or 0 and 1 for two groups?"""
        centred = [own - own.mean(axis=0) if len(own) else own for own in covariates]
        return cls(np.asarray(effect, float), np.column_stack([np.ones(len(effect)), *centred]))

    def adjusted_for(self, column: np.ndarray) -> "Model":
        return Model(self.effect, np.column_stack([self.nuisance, column]))

    def __len__(self) -> int:
        return len(self.effect)

    @property
    def is_mean(self) -> bool:
        return bool((self.effect == 1).all())

    @property
    def group_sizes(self) -> tuple[int, int] | None:
        """For two groups without covariates, where only the split into groups matters."""
        if self.is_mean or self.nuisance.shape[1] > 1 or not np.isin(self.effect, (0, 1)).all():
            return None
        return int((self.effect == 0).sum()), int(self.effect.sum())

    @property
    def step(self) -> float:
        """What an effect size is given for: the step between two groups, or one SD of a score."""
        return 1.0 if np.isin(self.effect, (0, 1)).all() else float(self.effect.std(ddof=1))

    @property
    def freedom(self) -> int:
        return len(self) - self._nuisance_basis.shape[1] - 1

    @property
    def own_share(self) -> float:
        """The share of the effect's variance that the covariates do not explain."""
        total = np.sum((self.effect - (0 if self.is_mean else self.effect.mean())) ** 2)
        return float(self.own_effect @ self.own_effect / total) if total > 0 else 0.0

    @cached_property
    def testable(self) -> bool:
        """False if covariates duplicate the effect, or a subject's error cannot be estimated."""
        if len(self) < 2 or self.freedom < 1 or self.own_share < _ROUNDING:
            return False
        alone = self.leverage > 1 - _ROUNDING
        return bool((np.abs(self.weights[alone]) < 1e-6 * np.abs(self.weights).max()).all())

    @property
    def smallest_p(self) -> float:
        """What a two-sided test gives at best, if every permutation is tried."""
        if sizes := self.group_sizes:
            return (1 + (sizes[0] == sizes[1])) / comb(len(self), sizes[0])
        return smallest_sign_flip_p(len(self))

    @cached_property
    def own_effect(self) -> np.ndarray:
        return self.without_nuisance(self.effect)

    @cached_property
    def weights(self) -> np.ndarray:
        """β is `weights @ y`."""
        return self.own_effect / (self.own_effect @ self.own_effect)

    @cached_property
    def basis(self) -> np.ndarray:
        """Orthonormal columns that span the whole model."""
        return np.column_stack([self._nuisance_basis, self.weights / np.linalg.norm(self.weights)])

    @cached_property
    def leverage(self) -> np.ndarray:
        return (self.basis**2).sum(axis=1)

    @cached_property
    def error_weights(self) -> np.ndarray:
        """The variance of β is `error_weights @ residuals**2`."""
        return self.weights**2 / np.maximum(1 - self.leverage, _ROUNDING)

    @cached_property
    def error_freedom(self) -> float:
        """The degrees of freedom of that variance, for intervals (Bell and McCaffrey 2002)."""
        roots = np.sqrt(self.error_weights)
        form = (np.eye(len(self)) - self.basis @ self.basis.T) * np.outer(roots, roots)
        return float(np.trace(form) ** 2 / np.sum(form**2))

    def among(self, kept: np.ndarray) -> "Model":
        return replace(self, effect=self.effect[kept], nuisance=self.nuisance[kept])

    def without_nuisance(self, values: np.ndarray) -> np.ndarray:
        """Residuals under the null hypothesis; exactly zero where only rounding is left."""
        left = values - self._nuisance_basis @ (self._nuisance_basis.T @ values)
        return left * (np.linalg.norm(left, axis=0) > 1e-12 * np.linalg.norm(values, axis=0))

    @cached_property
    def _nuisance_basis(self) -> np.ndarray:
        norms = np.linalg.norm(self.nuisance, axis=0)
        columns = self.nuisance[:, norms > 0] / norms[norms > 0]
        return orth(columns, _ROUNDING) if columns.size else columns
