"""Where and at which frequency each atom peaks."""

from typing import Any

import numpy as np

from dynconn.methods.fusion.model import Atoms
from dynconn.methods.head.regions import coordinate_regions

_MIDLINE_MM = 8


def region_name(position: np.ndarray) -> str:
    """Without the side near the midline, where a map usually covers both hemispheres."""
    (name,) = coordinate_regions(position[None])[1]
    return name.partition(" ")[2] if abs(position[0]) < _MIDLINE_MM else name


def describe_atoms(
    atoms: Atoms, positions: np.ndarray, frequencies: np.ndarray
) -> list[dict[str, Any]]:
    """A row per atom. `background` marks a spectrum that is largest at its lowest frequency."""
    peaks = positions[atoms.maps.argmax(axis=0)]
    return [
        {"atom": number + 1, "kind": kind}
        | {"peak_frequency": np.nan if kind == "fmri" else frequencies[spectrum.argmax()]}
        | dict(zip("xyz", peaks[number].round(1), strict=True))
        | {
            "region": region_name(peaks[number]),
            "background": kind != "fmri" and not spectrum.argmax(),
        }
        for number, (kind, spectrum) in enumerate(zip(atoms.kinds, atoms.spectra.T, strict=True))
    ]
