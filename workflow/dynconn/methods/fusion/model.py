"""The data, the atoms and the penalties of the coupled factorisation."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse


@dataclass(frozen=True)
class FusionData:
    spectrum: np.ndarray
    """S: channel × frequency × volume power."""
    bold: np.ndarray
    """B: source × volume, with mean 0 over volumes."""
    gain: np.ndarray
    """G: the channel × source power that unit sources give, which is the lead field squared."""
    laplacian: sparse.csr_array
    """L: source × source."""
    positions: np.ndarray
    """Source × 3, in millimetres."""

    def at_volumes(self, volumes: np.ndarray) -> Self:
        bold = self.bold[:, volumes]
        spectrum = np.ascontiguousarray(self.spectrum[..., volumes])
        return replace(self, spectrum=spectrum, bold=bold - bold.mean(axis=1, keepdims=True))


@dataclass(frozen=True)
class Atoms:
    """S ≈ Σ (G m) ∘ f ∘ t and B ≈ Σ m ∘ u. Each array has a column per atom.

    Where a modality does not see an atom, its columns are zero.
    """

    kinds: tuple[str, ...]
    """`common`, `eeg` or `fmri`."""
    maps: np.ndarray
    """m: non-negative, of unit norm. The maps that one modality sees do not overlap."""
    spectra: np.ndarray
    """f: non-negative, of unit norm."""
    eeg_courses: np.ndarray
    """t, for a topography G m that is scaled to unit norm."""
    bold_courses: np.ndarray
    """u."""

    @property
    def in_eeg(self) -> np.ndarray:
        return np.array(self.kinds) != "fmri"

    @property
    def in_bold(self) -> np.ndarray:
        return np.array(self.kinds) != "eeg"


class Penalties(NamedTuple):
    """Free of the data's units and of the mesh's size; `objective.Objective` gives them scale."""

    sparsity: float = 0.6
    smoothness: float = 1.0
    fmri_weight: float = 1.0


@dataclass(frozen=True)
class Fit:
    atoms: Atoms
    penalties: Penalties
    objective: np.ndarray
    """Its value at the start and after each sweep."""
    eeg_explained: float
    """The share of the spectrum's sum of squares."""
    bold_explained: float
