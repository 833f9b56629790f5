"""The methods and dictionary sizes that the data allow."""

import numpy as np

from dynconn.analyses.erp.neighbourhood import Neighbourhood
from dynconn.errors import InputError
from dynconn.methods.erp.extraction import Extractor
from dynconn.settings.analyses.erp import ErpSettings

_MOST_ATOMS = 16


def usable_methods(data: Neighbourhood, settings: ErpSettings) -> list[str]:
    """The average is always among them: the others are measured against it."""
    methods: list[str] = list(dict.fromkeys([*settings.methods, "average"]))
    scarce = [name for name, own in data.trials.items() if sum(map(len, own.values())) < 2]
    if scarce and settings.methods == ["learned"]:
        raise InputError(
            f"'{scarce[0]}' has one average, which is too little to learn a dictionary from. Add "
            "subjects or single trials, or set `erp.methods: [dct, average]`."
        )
    return [name for name in methods if not (scarce and name == "learned")]


def sized_extractor(data: Neighbourhood, settings: ErpSettings) -> Extractor:
    n_samples = len(data.times)
    if settings.sparsity and settings.sparsity > n_samples:
        raise InputError(
            f"`erp.sparsity` is {settings.sparsity}, but the window has only {n_samples} samples. "
            "Lower it or lengthen `erp.window`."
        )
    usual = max(3, round(10 * np.ptp(data.times)))
    sparsity = settings.sparsity or min(usual, n_samples // 2, settings.atoms or usual)
    fewest = min(sum(map(len, own.values())) for own in data.trials.values())
    n_atoms = settings.atoms or max(sparsity, min(_MOST_ATOMS, n_samples, fewest // 3))
    return Extractor(n_atoms, sparsity, settings.iterations)
