"""The objective of the coupled factorisation, as a function of the maps."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import sparse

from dynconn.methods.fusion.model import Atoms, FusionData, Penalties
from dynconn.methods.fusion.rhythms import unit_columns

_USUAL_MESH = 5124
# Power topographies are all positive and so all alike: a wrong map costs the EEG's fit far less
# than the fMRI's, and a full penalty would overrule the data.
_EEG_LEVERAGE = 0.1


@dataclass(frozen=True)
class Objective:
    """½ α‖S − Ŝ‖² + ½ γ‖B − B̂‖² + Σⱼ λ₁ⱼ‖mⱼ‖₁ + ½ λ₂ⱼ‖L mⱼ‖²  (Karahan 2015, equation 4.9).

    α and γ give the average starting atom of each modality an energy of 1, times `fmri_weight` for
    the fMRI. An atom's penalties grow with its starting energy, so weak atoms are not erased.
    """

    eeg_weight: float
    bold_weight: float
    sparsity: np.ndarray
    smoothness: np.ndarray
    roughness: sparse.csr_array
    """LᵀL."""
    energies: np.ndarray

    @classmethod
    def scaled_to(cls, data: FusionData, start: Atoms, penalties: Penalties) -> Self:
        eeg, bold = (np.sum(each**2, axis=0) for each in (start.eeg_courses, start.bold_courses))
        eeg_weight = 1 / eeg[start.in_eeg].mean()
        bold_weight = penalties.fmri_weight / bold[start.in_bold].mean()
        energies = np.maximum(eeg_weight * eeg + bold_weight * bold, 1e-6)
        scales = _EEG_LEVERAGE * eeg_weight * eeg + bold_weight * bold
        sparsity = scales * penalties.sparsity / np.sqrt(len(data.bold))
        smoothness = scales * penalties.smoothness
        return cls(eeg_weight, bold_weight, sparsity, smoothness, roughness(data), energies)

    def penalty(self, maps: np.ndarray) -> tuple[float, np.ndarray]:
        """The penalty on non-negative atom × source maps, and its gradient."""
        rough = np.array([self.roughness @ row for row in maps])
        value = self.sparsity @ maps.sum(axis=1) + self.smoothness @ _row_dots(maps, rough) / 2
        return float(value), self.smoothness[:, None] * rough + self.sparsity[:, None]


def roughness(data: FusionData) -> sparse.csr_array:
    """LᵀL, scaled so that a patch of a given width is as rough on any mesh."""
    scale = len(data.bold) / _USUAL_MESH / np.abs(data.laplacian.diagonal()).mean()
    return sparse.csr_array(scale**2 * (data.laplacian.T @ data.laplacian))


class MapProblem:
    """The objective, less a constant, while spectra and the shapes of time courses are held.

    The sizes of the time courses follow the maps by least squares. Maps are atom × source here.
    """

    def __init__(self, data: FusionData, atoms: Atoms, objective: Objective) -> None:
        self.objective, self.gain, self.in_eeg = objective, data.gain, atoms.in_eeg
        spectra = atoms.spectra[:, self.in_eeg]
        courses = unit_columns(atoms.eeg_courses[:, self.in_eeg])
        self.targets = np.einsum("cfr,fr->rc", data.spectrum @ courses, spectra)
        self.targets *= np.sqrt(objective.eeg_weight)
        self.overlaps = (spectra.T @ spectra) * (courses.T @ courses)
        self.loadings = unit_columns(atoms.bold_courses).T @ data.bold.T
        self.loadings *= np.sqrt(objective.bold_weight)

    def __call__(self, maps: np.ndarray) -> tuple[float, np.ndarray]:
        """The value at unit maps, and the gradient along the unit sphere."""
        value, gradient = self.objective.penalty(maps)
        sizes = _row_dots(self.loadings, maps)
        value -= sizes @ sizes / 2
        gradient -= sizes[:, None] * self.loadings

        scalp = maps[self.in_eeg] @ self.gain.T
        gram, products = (scalp @ scalp.T) * self.overlaps, _row_dots(scalp, self.targets)
        ridge = np.diag(1e-12 * np.diag(gram) + np.finfo(float).tiny)
        sizes = np.linalg.solve(gram + ridge, products)
        value -= sizes @ products / 2
        errors = self.overlaps @ (sizes[:, None] * scalp) - self.targets
        gradient[self.in_eeg] += (sizes[:, None] * errors) @ self.gain
        return float(value), gradient - _row_dots(gradient, maps)[:, None] * maps


def _row_dots(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.einsum("ij,ij->i", first, second)
