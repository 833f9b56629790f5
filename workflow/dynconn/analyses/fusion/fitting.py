"""Fits one subject's aligned data, and tests the time courses of the common atoms."""

import numpy as np

from dynconn.analyses.fusion.aligned import Aligned
from dynconn.analyses.fusion.choices import fit_choices, longest_lag
from dynconn.methods.fusion.coupling import Coupling, lagged_coupling
from dynconn.methods.fusion.fuse import Fusion, fuse
from dynconn.methods.fusion.model import FusionData
from dynconn.settings.analyses.fusion import FitSettings


def fit_subject(
    own: Aligned, settings: FitSettings, rng: np.random.Generator
) -> tuple[FusionData, Fusion, list[Coupling]]:
    choices, max_lag = fit_choices(own, settings), longest_lag(own, settings.max_lag)
    gain = own.lead_field**2 if settings.square_lead_field else own.lead_field
    data = FusionData(own.spectrum, own.bold, gain, own.laplacian, own.positions)
    data = data.at_volumes(np.flatnonzero(own.good))
    fusion = fuse(data, rng, choices)
    atoms, n_common = fusion.fit.atoms, len(fusion.pairs)
    couplings = [
        lagged_coupling(
            own.by_run(atoms.eeg_courses[:, atom]),
            own.by_run(atoms.bold_courses[:, atom]),
            max_lag,
            settings.surrogates,
            rng,
            settings.alpha / n_common,
        )
        for atom in range(n_common)
    ]
    return data, fusion, couplings
