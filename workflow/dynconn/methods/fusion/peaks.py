"""Where and at which frequency each atom peaks."""

from typing import Any

import numpy as np

from dynconn.methods.fusion.model import Atoms
from dynconn.methods.head.regions import coordinate_regions


def describe_atoms(
    atoms: Atoms, positions: np.ndarray, frequencies: np.ndarray
) -> list[dict[str, Any]]:
    """A row per atom. `background` marks a spectrum that is largest at its lowest frequency."""
    peaks = positions[atoms.maps.argmax(axis=0)]
    regions, names = coordinate_regions(peaks)
    return [
        {"atom": number + 1, "kind": kind}
        | {"peak_frequency": np.nan if kind == "fmri" else frequencies[spectrum.argmax()]}
        | dict(zip("xyz", peaks[number].round(1), strict=True))
        | {"region": names[regions[number]], "background": kind != "fmri" and not spectrum.argmax()}
        for number, (kind, spectrum) in enumerate(zip(atoms.kinds, atoms.spectra.T, strict=True))
    ]
