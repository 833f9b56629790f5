"""Proximal operators: each returns argmin_Z ½‖Z − X‖² + penalty(Z) (Parikh and Boyd 2014)."""

import numpy as np

Threshold = float | np.ndarray


def soft_threshold(values: np.ndarray, threshold: Threshold) -> np.ndarray:
    """For the penalty t‖Z‖₁ on real values. The threshold broadcasts."""
    return values - np.clip(values, -threshold, threshold)


def nonnegative_threshold(values: np.ndarray, threshold: Threshold) -> np.ndarray:
    """For the penalty t‖Z‖₁ under the constraint Z ≥ 0."""
    return np.maximum(values - threshold, 0)


def row_norms(values: np.ndarray) -> np.ndarray:
    """The Euclidean norm along the last axis."""
    return np.sqrt(np.einsum("...i,...i->...", values, values))


def shrink_rows(values: np.ndarray, threshold: Threshold) -> np.ndarray:
    """For the ℓ2,1 penalty Σᵢ tᵢ‖Zᵢ‖, where a row runs along the last axis."""
    return values * _kept_share(row_norms(values), threshold)[..., None]


def group_norms(values: np.ndarray, groups: np.ndarray) -> np.ndarray:
    """The Frobenius norm of each group of rows. `groups` numbers each row's group from 0."""
    return np.sqrt(np.bincount(groups, np.einsum("ij,ij->i", values, values)))


def shrink_groups(values: np.ndarray, groups: np.ndarray, threshold: Threshold) -> np.ndarray:
    """For the penalty Σ_g t_g‖Z_g‖ over groups of rows that do not overlap."""
    return values * _kept_share(group_norms(values, groups), threshold)[groups, None]


def shrink_singular_values(matrix: np.ndarray, threshold: float) -> np.ndarray:
    """For the trace norm t Σᵢ σᵢ(Z), of one matrix or of each in a stack."""
    left, singular, right = np.linalg.svd(matrix, full_matrices=False)
    return (left * nonnegative_threshold(singular, threshold)[..., None, :]) @ right


def _kept_share(norms: np.ndarray, threshold: Threshold) -> np.ndarray:
    return np.maximum(norms - threshold, 0) / np.maximum(norms, np.finfo(norms.dtype).tiny)
