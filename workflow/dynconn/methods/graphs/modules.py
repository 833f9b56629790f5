"""The Louvain method (Blondel et al. 2008) for dense networks, on many of them at once."""

import numpy as np

_ORDERS = 10
_BATCH_VALUES = 2_000_000


def best_modules(weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each node's module and the modularity Q, for network × node × node weights of at least 0.

    Every network is searched in the same orders of nodes, so its result depends on no other.
    """
    n_nodes, rng = weights.shape[-1], np.random.default_rng(0)
    orders = [rng.permutation(n_nodes) for _ in range(_ORDERS)]
    modules, quality = [], []
    for batch in np.array_split(weights, min(weights.size // _BATCH_VALUES + 1, len(weights))):
        shares = batch / np.maximum(batch.sum(axis=(1, 2), keepdims=True), np.finfo(float).tiny)
        strength = shares.sum(axis=2)
        gains = shares - strength[:, :, None] * strength[:, None, :]
        found = np.array([_louvain(gains, order) for order in orders])
        scores = np.array(
            [(gains * (own[:, :, None] == own[:, None])).sum((1, 2)) for own in found]
        )
        modules.append(found[scores.argmax(axis=0), np.arange(len(batch))])
        quality.append(scores.max(axis=0))
    return np.concatenate(modules), np.concatenate(quality)


def _louvain(gains: np.ndarray, order: np.ndarray) -> np.ndarray:
    """Moves nodes, then whole modules, then nodes again, as long as Q rises."""
    alone = np.tile(np.arange(len(order)), (len(gains), 1))
    modules = _moved(gains, alone, order)
    while True:
        modules = np.array([np.unique(own, return_inverse=True)[1] for own in modules])
        members = (modules[:, :, None] == np.arange(modules.max() + 1)).astype(float)
        apart = alone[:, : members.shape[2]]
        merged = _moved(members.transpose(0, 2, 1) @ gains @ members, apart, apart[0])
        if (merged == apart).all():
            return modules
        modules = _moved(gains, np.take_along_axis(merged, modules, axis=1), order)


def _moved(gains: np.ndarray, start: np.ndarray, order: np.ndarray) -> np.ndarray:
    """The modules once no single node gains by a move."""
    modules, networks, moving = start.copy(), np.arange(len(gains)), True
    offsets = networks[:, None] * len(order)
    while moving:
        moving = False
        for node in order:
            cells = (modules + offsets).ravel()
            pull = np.bincount(cells, gains[:, node].ravel(), cells.size).reshape(modules.shape)
            # A node stays unless a move is better beyond rounding.
            pull[networks, modules[:, node]] += 1e-12 - gains[:, node, node]
            best = pull.argmax(axis=1)
            moving |= bool((best != modules[:, node]).any())
            modules[:, node] = best
    return modules
