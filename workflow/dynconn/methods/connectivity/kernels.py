"""The measures: … × channel × observation in, symmetric … × channel × channel out.

The observations are trials at one time and frequency, or one trial's samples or frequencies. A
flat channel has no edges.
"""

from collections.abc import Callable, Iterator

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


def dwpli(values: np.ndarray) -> np.ndarray:
    """Squared wPLI from products of different observations only (Vinck et al. 2011)."""
    ones = np.ones(values.shape[-1], values.real.dtype)

    def debiased(lags: np.ndarray) -> np.ndarray:
        own, signed = np.einsum("...n,...n->...", lags, lags), (lags @ ones) ** 2
        sizes = (np.abs(lags, out=lags) @ ones) ** 2
        return (signed - own) / np.maximum(sizes - own, _TINY)

    return _of_lags(values, debiased)


def imcoh(values: np.ndarray) -> np.ndarray:
    """The imaginary part of coherency (Nolte et al. 2004)."""
    return networks.normalise(values @ values.conj().mT).imag


def ppc(values: np.ndarray) -> np.ndarray:
    """The mean cosine between two observations' phase differences (Vinck et al. 2010)."""
    count = values.shape[-1]
    return (count * plv(values) ** 2 - 1) / (count - 1)


def aec(values: np.ndarray) -> np.ndarray:
    """The correlation of |xᵢ| with |Im xᵢxⱼ*| / |xᵢ|, averaged both ways (Hipp et al. 2012)."""
    count, n_nodes = values.shape[-1], values.shape[-2]
    envelopes = np.abs(values)
    phasors = (values / np.maximum(envelopes, _TINY)).astype(np.complex64)
    sizes = envelopes / np.maximum(envelopes.mean(axis=-1, keepdims=True), _TINY)
    sizes = sizes.astype(np.float32)
    # With sᵢⱼ = |sin(φᵢ − φⱼ)|, the orthogonalised envelope is |xⱼ| sᵢⱼ. Only its sums with 1 and
    # with |xᵢ| need a pass over every pair; its square is a product of matrices.
    sums, crossed = np.zeros((2, *values.shape[:-1], n_nodes), np.float32)
    for row, sines in enumerate(_lags(phasors)):
        np.abs(sines, out=sines)
        sums[..., row + 1 :, row] = (sines @ sizes[..., row, :, None])[..., 0]
        sines *= sizes[..., row + 1 :, :]
        weights = np.stack([np.ones_like(sizes[..., row, :]), sizes[..., row, :]], axis=-1)
        both = sines @ weights
        sums[..., row, row + 1 :], crossed[..., row, row + 1 :] = both[..., 0], both[..., 1]
    doubled, powers = phasors**2, sizes**2
    cosines = doubled.view(np.float32) @ (doubled * powers).view(np.float32).mT
    squares = (powers.sum(axis=-1)[..., None, :] - cosines) / 2
    spread = squares - sums**2 / count
    spread *= count * sizes.var(axis=-1)[..., None]
    usable = spread > 1e-6 * count**2  # Identical or flat channels leave only rounding.
    one_way = usable * (crossed + crossed.mT - sums) / np.sqrt(np.where(usable, spread, 1))
    return networks.with_diagonal((one_way + one_way.mT) / 2, 0)


def _of_lags(values: np.ndarray, summary: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """A summary over the observations of Im xᵢxⱼ*."""
    upper = np.zeros((*values.shape[:-1], values.shape[-2]), values.real.dtype)
    for row, lags in enumerate(_lags(values)):
        upper[..., row, row + 1 :] = summary(lags)
    return upper + upper.mT


def _lags(values: np.ndarray) -> Iterator[np.ndarray]:
    """Im xᵢxⱼ* for each i and all later j. A row at a time stays in the processor's cache."""
    real, imaginary = np.ascontiguousarray(values.real), np.ascontiguousarray(values.imag)
    for row in range(values.shape[-2] - 1):
        lags = imaginary[..., row, None, :] * real[..., row + 1 :, :]
        lags -= real[..., row, None, :] * imaginary[..., row + 1 :, :]
        yield lags
