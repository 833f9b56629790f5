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
_CACHED = 400_000  # About as many values as stay in the processor's cache.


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
    return _of_lags(values, lambda x: np.abs(_total(x)) / np.maximum(_total(np.abs(x)), _TINY))


def dwpli(values: np.ndarray) -> np.ndarray:
    """Squared wPLI from products of different observations only (Vinck et al. 2011)."""

    def debiased(lags: np.ndarray) -> np.ndarray:
        own, signed = np.vecdot(lags, lags), _total(lags) ** 2
        return (signed - own) / np.maximum(_total(np.abs(lags, out=lags)) ** 2 - own, _TINY)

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
    phasors = (values * (1 / np.maximum(envelopes, _TINY))).astype(np.complex64)
    sizes = envelopes / np.maximum(envelopes.mean(axis=-1, keepdims=True), _TINY)
    sizes = sizes.astype(np.float32)
    # The orthogonalised envelope is |Im xᵢxⱼ*| / |xᵢ|. Only its sums with 1 and with |xᵢ| need a
    # pass over every pair; its square is a product of matrices.
    sums, crossed = np.zeros((2, n_nodes, n_nodes, *values.shape[:-2]), np.float32)
    inverse = np.ascontiguousarray(np.moveaxis(1 / np.maximum(sizes, _TINY), -2, 0))
    for row, lags in enumerate(_lags(phasors * sizes)):
        np.abs(lags, out=lags)
        crossed[row, row + 1 :] = _total(lags)
        sums[row, row + 1 :] = np.vecdot(lags, inverse[row])
        sums[row + 1 :, row] = np.vecdot(lags, inverse[row + 1 :])
    sums, crossed = np.moveaxis(np.stack([sums, crossed]), (1, 2), (-2, -1))
    doubled, powers = phasors**2, sizes**2
    cosines = (doubled @ (doubled * powers).conj().mT).real
    squares = (powers.sum(axis=-1)[..., None, :] - cosines) / 2
    spread = squares - sums**2 / count
    spread *= count * sizes.var(axis=-1)[..., None]
    usable = spread > 1e-6 * count**2  # Identical or flat channels leave only rounding.
    one_way = usable * (crossed + crossed.mT - sums) / np.sqrt(np.where(usable, spread, 1))
    return networks.with_diagonal((one_way + one_way.mT) / 2, 0)


def _of_lags(values: np.ndarray, summary: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """A summary over the observations of Im xᵢxⱼ*."""
    n_nodes, sets = values.shape[-2], values.reshape(-1, *values.shape[-2:])
    upper = np.zeros((len(sets), n_nodes, n_nodes), values.real.dtype)
    step = max(1, _CACHED // sets[0].size)
    for start in range(0, len(sets), step):
        for row, lags in enumerate(_lags(sets[start : start + step])):
            upper[start : start + step, row, row + 1 :] = summary(lags).T
    return (upper + upper.mT).reshape(*values.shape[:-1], n_nodes)


def _lags(values: np.ndarray) -> Iterator[np.ndarray]:
    """For each i, Im xᵢxⱼ* as later j × … × observation, a layout that gives long, fast loops."""
    by_node = np.moveaxis(values, -2, 0)
    real, imaginary = np.ascontiguousarray(by_node.real), np.ascontiguousarray(by_node.imag)
    for row in range(len(by_node) - 1):
        lags = imaginary[row] * real[row + 1 :]
        lags -= real[row] * imaginary[row + 1 :]
        yield lags


def _total(values: np.ndarray) -> np.ndarray:
    """The sum over the last axis, which a product of matrices takes several times faster."""
    flat = values.reshape(-1, values.shape[-1])
    return (flat @ np.ones(flat.shape[1], flat.dtype)).reshape(values.shape[:-1])
