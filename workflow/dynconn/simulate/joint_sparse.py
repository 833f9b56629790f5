"""Signals with a planted common part: the simulations of Mahyari (2017, chapters 4 and 5)."""

import numpy as np

from dynconn.methods.sparse.bases import Basis, synthesise


def thesis_signals(
    n_signals: int, rng: np.random.Generator, innovation: Basis = "haar", n_samples: int = 128
) -> tuple[np.ndarray, np.ndarray]:
    """The common part and the innovations of section 4.3.6: a fifth of the coefficients are set.

    The thesis gives no mean or SD for their values; they are standard normal here.
    """
    shape = (1 + n_signals, n_samples)
    coefficients = rng.standard_normal(shape) * (rng.random(shape) < 0.2)
    return synthesise(coefficients[0], "dct"), synthesise(coefficients[1:], innovation)


def dictionary_groups(
    common: np.ndarray,
    innovation: np.ndarray,
    shape: tuple[int, int],
    sparsity: int,
    rng: np.random.Generator,
) -> np.ndarray:
    """Group × signal × sample sums of `sparsity` atoms of each dictionary (section 5.4.1).

    The coefficients are uniform between −1 and 1.
    """

    def mixtures(atoms: np.ndarray, counts: tuple[int, int]) -> np.ndarray:
        size = (*counts, len(atoms))
        used = rng.random(size).argsort(axis=2) < sparsity
        return (used * rng.uniform(-1, 1, size)) @ atoms

    return mixtures(common, (shape[0], 1)) + mixtures(innovation, shape)


def moving_objects(
    size: int, rng: np.random.Generator, n_frames: int = 9
) -> tuple[np.ndarray, np.ndarray]:
    """A textured scene, and noisy frames in which a dark and a bright box cross it. White is 1."""
    rows, columns = np.mgrid[:size, :size] / size
    waves = rng.uniform(-15, 15, (2, 6, 1, 1))
    scene = 0.5 + 0.05 * np.sin(waves[0] * rows + waves[1] * columns).sum(axis=0)
    frames = np.tile(scene, (n_frames, 1, 1))
    lanes, speeds = rng.uniform(0.3, 0.7, 2), rng.uniform(0.6, 0.9, 2)
    for frame, time in zip(frames, np.linspace(0, 1, n_frames), strict=True):
        places = 0.1 + speeds[0] * time, 0.9 - speeds[1] * time
        for shade, lane, place in zip((0.1, 0.9), lanes, places, strict=True):
            frame[(np.abs(rows - lane) < 0.08) & (np.abs(columns - place) < 0.12)] = shade
    return scene, frames + rng.normal(0, 0.01, frames.shape)
