"""Splits signals into a sparse common part and sparse innovations (Mahyari 2017, chapter 4)."""

from dataclasses import dataclass

import numpy as np

from dynconn.methods.sparse import orthonormal
from dynconn.methods.sparse.bases import Dictionary, analyse, atoms_of, synthesise
from dynconn.methods.sparse.splitting import dictionary_coefficients


@dataclass(frozen=True)
class Components:
    """Signal j is `common + innovations[j]`, up to the noise."""

    common: np.ndarray
    innovations: np.ndarray
    common_coefficients: np.ndarray
    innovation_coefficients: np.ndarray
    converged: bool


def exact_recovery(
    signals: np.ndarray,
    common: Dictionary = "dct",
    innovation: Dictionary = "haar",
    noise: float = 0.0,
    common_weight: float = 1.0,
    tolerance: float = 1e-6,
) -> Components:
    """Minimise λ‖θ_c‖₁ + Σⱼ‖θⱼ‖₁ subject to ‖X − ΦΘ‖ ≤ ε (equation 4.5).

    `signals` is J × N. A dictionary is "dct", "haar", "identity" or an atom × sample array. `noise`
    is the root mean square that the residual may have, so ε = noise · √(JN). `common_weight` is λ.
    The solver stops when its steps fall under `tolerance` times the signals' spread.
    """
    signals = _checked(signals, noise, common_weight, common, innovation)
    if isinstance(common, str) and isinstance(innovation, str):
        rotation = orthonormal.Rotation(common, innovation)
        coefficients = analyse(signals, innovation)
        shared, converged = (
            orthonormal.noisy_common(coefficients, rotation, common_weight, noise, tolerance)
            if noise
            else orthonormal.noiseless_common(coefficients, rotation, common_weight, tolerance)
        )
        own = orthonormal.denoised(coefficients - rotation.forward(shared), noise)
    else:
        atoms = atoms_of(common, signals.shape[1]), atoms_of(innovation, signals.shape[1])
        shared, own, converged = dictionary_coefficients(
            signals, *atoms, common_weight, noise, tolerance
        )
    parts = synthesise(shared, common), synthesise(own, innovation)
    return Components(*parts, shared, own, converged)


def hierarchical_recovery(
    signals: np.ndarray,
    common: Dictionary = "dct",
    innovation: Dictionary = "haar",
    noise: float = 0.0,
    common_weight: float = 1.0,
    tolerance: float = 1e-6,
    subset_size: int = 8,
) -> Components:
    """The common part of the common parts of consecutive subsets (algorithm 4.3.1).

    Each stage is an `exact_recovery`. In the second, the noise is that of a subset's mean.
    """
    signals = _checked(signals, noise, common_weight, common, innovation)
    if subset_size < 2:
        raise ValueError("A subset needs two or more signals to have a common part.")
    subsets = np.array_split(signals, max(1, len(signals) // subset_size))
    # With arrays of atoms, a stage would crawl after the error of the one before if it were solved
    # as tightly.
    margin = 1 if isinstance(common, str) and isinstance(innovation, str) else 100
    stages = [
        exact_recovery(subset, common, innovation, noise, common_weight, tolerance / margin)
        for subset in subsets
    ]
    if len(stages) == 1:
        return stages[0]
    commons = np.array([stage.common for stage in stages])
    left = noise / np.sqrt(len(signals) / len(subsets))
    top = exact_recovery(commons, common, innovation, left, common_weight, tolerance)
    own, converged = _innovations(signals - top.common, innovation, noise, margin * tolerance)
    converged = converged and all(stage.converged for stage in [*stages, top])
    parts = top.common, synthesise(own, innovation)
    return Components(*parts, top.common_coefficients, own, converged)


def _innovations(
    remainders: np.ndarray, innovation: Dictionary, noise: float, tolerance: float
) -> tuple[np.ndarray, bool]:
    """Equation 4.11, for each signal on its own."""
    if isinstance(innovation, str):
        coefficients = analyse(remainders, innovation)
        return np.array([orthonormal.denoised(row, noise) for row in coefficients]), True
    solved = [
        dictionary_coefficients(row[None], innovation[:0], innovation, 1, noise, tolerance)
        for row in remainders
    ]
    return np.concatenate([each[1] for each in solved]), all(each[2] for each in solved)


def _checked(
    signals: np.ndarray, noise: float, weight: float, *dictionaries: Dictionary
) -> np.ndarray:
    signals = np.asarray(signals, float)
    if signals.ndim != 2 or not signals.size or not np.isfinite(signals).all():
        raise ValueError("`signals` must be a signal × sample array of finite numbers.")
    if not (noise >= 0 and weight > 0):
        raise ValueError("`noise` cannot be negative, and `common_weight` must be positive.")
    for atoms in dictionaries:
        if isinstance(atoms, np.ndarray) and atoms.shape[1:] != signals.shape[1:]:
            raise ValueError(
                f"A dictionary must be atom × {signals.shape[1]} samples, not {atoms.shape}."
            )
    return signals
