"""Correction over several tests."""

import numpy as np


def holm(p_values: np.ndarray) -> np.ndarray:
    """P-values that hold the family-wise error (Holm 1979). NaN stays NaN and is not counted."""
    order = np.argsort(p_values)
    remaining = np.isfinite(p_values).sum() - np.arange(len(p_values))
    adjusted = np.empty(len(p_values))
    adjusted[order] = np.minimum(np.maximum.accumulate(remaining * p_values[order]), 1)
    return adjusted
