"""The measures: … × channel × observation in, symmetric … × channel × channel out.

The observations are trials at one time and frequency, or one trial's samples or frequencies. A
flat channel has no edges.
"""

from collections.abc import Callable

import numpy as np

from dynconn.methods.graphs import networks

correlation, covariance = networks.correlation, networks.covariance
heat_kernel = networks.heat_kernel
_TINY = np.float32(1e-30)


def coherence(values: np.ndarray) -> np.ndarray:
    """The squared coherence |Σ xᵢxⱼ*|² / (Σ|xᵢ|² Σ|xⱼ|²)."""
    return np.abs(networks.normalise(values @ values.conj().mT)) ** 2


def plv(values: np.ndarray) -> np.ndarray:
    """The phase-locking value |mean exp(j(φᵢ − φⱼ))| (Lachaux et al. 1999)."""
    phasors = values * (1 / np.maximum(np.abs(values), _TINY))
    return networks.with_diagonal(np.abs(phasors @ phasors.conj().mT) / values.shape[-1], 1)


rid_rihaczek = plv


def pli(values: np.ndarray) -> np.ndarray:
    """The phase lag index |mean sign Im xᵢxⱼ*| (Stam et al. 2007)."""
    return _of_lags(values, lambda lags: np.abs(np.sign(lags).mean(axis=-1)))


def wpli(values: np.ndarray) -> np.ndarray:
    """The weighted phase lag index |Σ Im xᵢxⱼ*| / Σ |Im xᵢxⱼ*| (Vinck et al. 2011)."""
    ones = np.ones(values.shape[-1], values.real.dtype)
    return _of_lags(values, lambda x: np.abs(x @ ones) / np.maximum(np.abs(x) @ ones, _TINY))


def _of_lags(values: np.ndarray, summary: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """A summary over the observations of Im xᵢxⱼ*, a row of the network at a time."""
    real, imaginary = np.ascontiguousarray(values.real), np.ascontiguousarray(values.imag)
    upper = np.zeros((*values.shape[:-1], values.shape[-2]), real.dtype)
    for row in range(values.shape[-2] - 1):
        lags = imaginary[..., row, None, :] * real[..., row + 1 :, :]
        lags -= real[..., row, None, :] * imaginary[..., row + 1 :, :]
        upper[..., row, row + 1 :] = summary(lags)
    return upper + upper.mT
