"""Cortical fMRI in which three patches each drive another, with their own lags."""

from typing import Any

import numpy as np
from scipy import sparse

from dynconn.methods.head.cortex import Cortex
from dynconn.simulate.autoregression import autoregress

TR = 1.0
# MNI millimetres of a sender's and a receiver's centre, and the weights of lags 1 to 3.
_PAIRS = (
    ((-22, -92, 8), (-38, -22, 54), (0.8, 0.2, 0.0)),
    ((44, -58, 42), (42, 34, 22), (0.2, 0.6, 0.2)),
    ((-56, -30, 0), (56, -22, -6), (0.0, 0.3, 0.7)),
)
# Patches that are as coherent as the others, but take no part.
_BYSTANDERS = ((-36, 40, 22), (30, -86, 4), (34, -26, 58))
_RADIUS = 22.0
_MEMORY, _COUPLING, _COHERENCE, _MEASUREMENT_NOISE = 0.5, 1.2, 1.0, 0.4


def patches(cortex: Cortex) -> tuple[np.ndarray, np.ndarray]:
    """Atom × source weights of the senders and the receivers: 1 at the centre, 0 at the rim."""
    weights = _around(np.array([pair[:2] for pair in _PAIRS]), cortex)
    return weights[:, 0], weights[:, 1]


def _around(centres: np.ndarray, cortex: Cortex) -> np.ndarray:
    distances = np.linalg.norm(centres[..., None, :] - cortex.positions, axis=-1)
    return (1 - (distances / _RADIUS) ** 2).clip(0)


def simulate_patches(
    cortex: Cortex, n_volumes: int, effect: float, rng: np.random.Generator
) -> np.ndarray:
    """Source × volume. Neighbours share innovations, and so does each patch as a whole. Noise is
    added after the dynamics, so the data follow no autoregression of finite order.
    """
    senders, receivers = patches(cortex)
    coherent = np.concatenate([senders, receivers, _around(np.array(_BYSTANDERS), cortex)])
    senders = senders / senders.sum(axis=1, keepdims=True)
    profiles = _COUPLING * effect * np.array([pair[2] for pair in _PAIRS]).T
    n_sources, laplacian = len(cortex.positions), cortex.laplacian()
    memory = _MEMORY + rng.uniform(-0.1, 0.1, n_sources)
    blur = sparse.eye_array(n_sources) - 0.08 * laplacian

    def innovations(length: int) -> np.ndarray:
        smooth = (blur @ rng.standard_normal((n_sources, length))).T
        shared = rng.standard_normal((length, len(coherent))) @ coherent
        return smooth / smooth.std() + _COHERENCE * shared

    def predict(past: np.ndarray) -> np.ndarray:
        return memory * past[0] + (past @ senders.T * profiles).sum(axis=0) @ receivers

    series = autoregress(predict, len(profiles), innovations, n_volumes)
    return series + _MEASUREMENT_NOISE * rng.standard_normal(series.shape)


def with_nuisance(
    series: np.ndarray, rng: np.random.Generator
) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """The series with a baseline, drift, slow head motion and one jolt, and their confounds."""
    n_sources, n_volumes = series.shape
    motion = 0.02 * rng.standard_normal((6, n_volumes)).cumsum(axis=1)
    jolt = np.arange(n_volumes) == rng.integers(1, n_volumes)
    courses = np.vstack([5 * motion, np.linspace(-2, 2, n_volumes), 8 * jolt])
    names = (f"{kind}_{axis}" for kind in ("trans", "rot") for axis in "xyz")
    confounds = dict(zip(names, motion * np.repeat([1, 1 / 50], 3)[:, None], strict=True))
    steps = np.abs(np.diff(motion, prepend=np.nan)).sum(axis=0)
    nuisance = rng.standard_normal((n_sources, len(courses))) @ courses
    return 1000 + 5 * (series + nuisance), confounds | {"framewise_displacement": steps + jolt}


def planted_truth(effect: float) -> dict[str, Any]:
    atoms = [dict(zip(("sender", "receiver", "lags"), pair, strict=True)) for pair in _PAIRS]
    return {"atoms": atoms if effect else [], "tr": TR}
