"""Autoregressive networks with planted directed edges."""

from collections.abc import Callable

import numpy as np

_BURN_IN = 200


def sparse_network(
    n_nodes: int, rng: np.random.Generator, effect: float = 1.0, n_lags: int = 2
) -> np.ndarray:
    """Stable lag × source × target coefficients, with two edges into each node on average.

    An edge acts at one lag, with either sign and a size from 0.15 to 0.35 times `effect`.
    """
    nodes = np.arange(n_nodes)
    pairs = np.argwhere(nodes[:, None] != nodes)
    n_edges = min(2 * n_nodes, len(pairs) // 3 + 1)
    sources, targets = pairs[rng.choice(len(pairs), n_edges, replace=False)].T
    own, cross = np.zeros((2, n_lags, n_nodes, n_nodes))
    own[0, nodes, nodes] = rng.uniform(0.2, 0.6, n_nodes)
    sizes = effect * rng.uniform(0.15, 0.35, n_edges) * rng.choice([-1, 1], n_edges)
    cross[rng.integers(n_lags, size=n_edges), sources, targets] = sizes
    while spectral_radius(own + cross) > 0.97:
        cross *= 0.95
    return own + cross


def planted_edges(coefficients: np.ndarray) -> np.ndarray:
    """Source × target: whether one node drives another."""
    return coefficients.any(axis=0) & ~np.eye(coefficients.shape[1], dtype=bool)


def spectral_radius(coefficients: np.ndarray) -> float:
    """Below 1 for a stable process."""
    n_lags, n_nodes, _ = coefficients.shape
    companion = np.eye(n_lags * n_nodes, k=n_nodes)
    companion[:, :n_nodes] = coefficients.reshape(-1, n_nodes)
    return float(np.abs(np.linalg.eigvals(companion)).max())


def network_series(
    coefficients: np.ndarray, n_samples: int, rng: np.random.Generator, shared: float = 0.2
) -> np.ndarray:
    """Node × sample. The innovations of any two nodes correlate by `shared`, without any lag."""
    n_lags, n_nodes, _ = coefficients.shape

    def innovations(length: int) -> np.ndarray:
        common = np.sqrt(shared) * rng.standard_normal((length, 1))
        return common + np.sqrt(1 - shared) * rng.standard_normal((length, n_nodes))

    flat = coefficients.reshape(-1, n_nodes)
    return autoregress(lambda past: past.ravel() @ flat, n_lags, innovations, n_samples)


def autoregress(
    predict: Callable[[np.ndarray], np.ndarray],
    n_lags: int,
    innovations: Callable[[int], np.ndarray],
    n_samples: int,
) -> np.ndarray:
    """Site × sample of a settled process. `predict` takes lag × site, the latest sample first."""
    series = innovations(_BURN_IN + n_samples)
    for time in range(n_lags, len(series)):
        series[time] += predict(series[time - n_lags : time][::-1])
    return series[_BURN_IN:].T


def as_bold(
    activity: np.ndarray, step: float, tr: float, peaks: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """Node × volume BOLD from activity sampled every `step` seconds, with 20% of noise by size.

    Each node's haemodynamic response is a gamma function that peaks after `peaks` seconds.
    """
    times = np.arange(0, 24, step) / peaks[:, None]
    responses = times**5 * np.exp(-5 * times)
    pairs = zip(activity, responses, strict=True)
    bold = np.array([np.convolve(*pair, mode="valid")[:: round(tr / step)] for pair in pairs])
    return bold / bold.std(axis=1, keepdims=True) + 0.2 * rng.standard_normal(bold.shape)
