"""Time-varying group networks, simulated directly as subject × time × edge weights."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d

from dynconn.methods.edges import edge_nodes, to_edges

_QUADRANT_ODDS = (0.45, 0.15, 0.15, 0.25)


@dataclass(frozen=True)
class PlantedNetworks:
    edges: np.ndarray
    boundaries: list[int]
    """The first step of each later state, counted from 0."""
    planted: list[np.ndarray]
    """For each state, a mask of the strengthened edges."""


def thesis_networks(
    strength: float, rng: np.random.Generator, n_planted: int = 550, n_subjects: int = 32
) -> PlantedNetworks:
    """The simulation of Mahyari (2017, section 3.4): 64 nodes, 128 steps, changes at 41 and 81.

    `strength` is μ. The second parameter of each normal distribution is read as its SD.
    """
    first, second = edge_nodes(64)
    pieces, planted = [], []
    for length, split in ((40, 48), (40, 16), (48, 48)):
        within = (first < split) == (second < split)
        chosen = np.zeros((64, 64), bool)
        for start, stop in ((0, split), (split, 64)):
            count = round(n_planted * (10 / 11 if stop - start == 48 else 1 / 11))
            chosen[start:stop, start:stop] = rmat_edges(stop - start, count, rng)
        mask = to_edges(chosen)
        mean = np.where(within, 0.2, 0.1) + strength * mask
        spread = np.hypot(np.where(within, 0.01, 0.02), 0.01 * mask)
        noise = rng.standard_normal((n_subjects, length, len(mask)), dtype=np.float32)
        pieces.append(mean.astype(np.float32) + spread.astype(np.float32) * noise)
        planted.append(mask)
    return PlantedNetworks(np.concatenate(pieces, axis=1), [40, 80], planted)


def rmat_edges(n_nodes: int, count: int, rng: np.random.Generator) -> np.ndarray:
    """An upper-triangular mask of `count` distinct R-MAT edges (Chakrabarti et al. 2004)."""
    odds = np.ones((1, 1))
    while len(odds) < n_nodes:
        odds = np.kron(odds, np.reshape(_QUADRANT_ODDS, (2, 2)))
    odds = np.triu(odds[:n_nodes, :n_nodes], k=1)
    mask = np.zeros(odds.shape, bool)
    mask.flat[rng.choice(odds.size, count, replace=False, p=odds.ravel() / odds.sum())] = True
    return mask


def smooth_null_networks(
    n_subjects: int, n_times: int, n_nodes: int, smoothness: float, rng: np.random.Generator
) -> np.ndarray:
    """Networks that drift with an SD of `smoothness` steps, and never change together.

    As in real PLV, edges that share a node move together, and subjects differ in their mean
    network and in how much they fluctuate.
    """
    first, second = edge_nodes(n_nodes)
    margin = int(4 * smoothness) + 1
    shape = (n_subjects, n_times + 2 * margin)
    nodes = rng.standard_normal((*shape, n_nodes))
    noise = rng.standard_normal((*shape, len(first))) + 0.7 * (
        nodes[..., first] + nodes[..., second]
    )
    drift = gaussian_filter1d(noise, smoothness, axis=1)[:, margin:-margin]
    drift *= 0.05 / drift.std() * rng.lognormal(0, 0.3, (n_subjects, 1, 1))
    means = rng.uniform(0.2, 0.5, len(first)) + rng.normal(0, 0.04, (n_subjects, 1, len(first)))
    return (means + drift).astype(np.float32)
