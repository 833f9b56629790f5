"""Orthonormal bases of any length, applied along the last axis without a dense matrix."""

from functools import cache
from typing import Literal

import numpy as np
from scipy import fft, sparse

Basis = Literal["dct", "haar", "identity"]
Dictionary = Basis | np.ndarray
"""A basis by name, or an atom × sample array."""


def analyse(signals: np.ndarray, basis: Basis) -> np.ndarray:
    """The coefficients of a signal, or of each row."""
    if basis == "dct":
        return fft.dct(signals, norm="ortho")
    if basis == "haar":
        return (_haar(signals.shape[-1])[0] @ signals.T).T
    if basis != "identity":
        raise ValueError(f"'{basis}' is no basis. Choose dct, haar or identity.")
    return signals


def synthesise(coefficients: np.ndarray, dictionary: Dictionary) -> np.ndarray:
    if isinstance(dictionary, np.ndarray):
        return coefficients @ dictionary
    if dictionary == "dct":
        return fft.idct(coefficients, norm="ortho")
    if dictionary == "haar":
        return (_haar(coefficients.shape[-1])[1] @ coefficients.T).T
    return analyse(coefficients, dictionary)


def atoms_of(dictionary: Dictionary, n_samples: int) -> np.ndarray:
    """The dictionary as an atom × sample array."""
    if isinstance(dictionary, np.ndarray):
        return dictionary
    return synthesise(np.eye(n_samples), dictionary)


@cache
def _haar(n_samples: int) -> tuple[sparse.csr_array, sparse.csr_array]:
    """The unbalanced Haar transform (Girardi and Sweldens 1997) and its inverse.

    Each span is halved as evenly as it can be, and the two heights of its atom are set so that the
    atom has zero sum and unit length. For a power of two, this is the usual Haar basis.
    """
    columns, heights = [np.arange(n_samples)], [np.full(n_samples, n_samples**-0.5)]
    spans = [(0, n_samples)]
    for start, stop in spans:
        if (size := stop - start) > 1:
            left, right = size // 2, size - size // 2
            columns.append(np.arange(start, stop))
            steps = np.repeat([1 / left, -1 / right], [left, right])
            heights.append(steps * np.sqrt(left * right / size))
            spans += [(start, start + left), (start + left, stop)]
    ends = np.cumsum([0, *map(len, columns)])
    matrix = sparse.csr_array((np.concatenate(heights), np.concatenate(columns), ends))
    return matrix, matrix.T.tocsr()
