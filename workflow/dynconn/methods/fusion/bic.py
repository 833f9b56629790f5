"""Chooses the penalties by the Bayesian information criterion."""

from collections.abc import Mapping

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import cg

from dynconn.methods.fusion.coupled import fit_coupled
from dynconn.methods.fusion.model import Atoms, Fit, FusionData, Penalties
from dynconn.methods.fusion.objective import roughness

LADDERS = {
    "sparsity": (0.15, 0.3, 0.6, 1.2, 2.4),
    "smoothness": (0.2, 1.0, 5.0, 25.0),
    "fmri_weight": (0.3, 1.0, 3.0),
}
_N_PROBES = 4


def search_penalties(
    data: FusionData, start: Atoms, fixed: Mapping[str, float]
) -> list[tuple[Fit, float]]:
    """Fits and their BIC, lowest first.

    Each penalty that is not `fixed` climbs its ladder in turn, or else descends it, for as long as
    the BIC falls.
    """
    tried: dict[Penalties, tuple[Fit, float]] = {}

    def score(penalties: Penalties) -> float:
        if penalties not in tried:
            fit = fit_coupled(data, start, penalties)
            tried[penalties] = fit, bic(data, fit)
        return tried[penalties][1]

    score(best := Penalties(**fixed))
    for name in (name for name in LADDERS if name not in fixed):
        for direction in (1, -1):
            rung = LADDERS[name].index(getattr(best, name))
            for value in LADDERS[name][rung::direction][1:]:
                if score(other := best._replace(**{name: value})) >= score(best):
                    break
                best = other
    return sorted(tried.values(), key=lambda each: each[1])


def bic(data: FusionData, fit: Fit) -> float:
    """Σ n log(RSS / TSS) over the two modalities + dof · log N.

    Each modality has its own error variance. With one for both, as in equation 4.35 of Karahan
    (2015), the smallest weight of the fMRI would always win.
    """
    sizes = np.array([data.spectrum.size, data.bold.size])
    unexplained = np.maximum(1 - np.array([fit.eeg_explained, fit.bold_explained]), 1e-15)
    return float(sizes @ np.log(unexplained) + _degrees_of_freedom(data, fit) * np.log(sizes.sum()))


def _degrees_of_freedom(data: FusionData, fit: Fit) -> float:
    """For a map, the trace of the smoother on its support (Zou et al. 2007), by random probes."""
    n_channels, n_frequencies, n_volumes = data.spectrum.shape
    atoms, rough = fit.atoms, fit.penalties.smoothness * roughness(data)
    # The same probes for every fit, so that their noise cancels in comparisons.
    probes = np.random.default_rng(0).choice([-1.0, 1.0], (_N_PROBES, len(data.bold)))
    total = atoms.in_eeg.sum() * (n_frequencies + n_volumes) + atoms.in_bold.sum() * n_volumes
    for kind, support in zip(atoms.kinds, atoms.maps.T > 0, strict=True):
        system = sparse.eye_array(support.sum()) + rough[support][:, support]
        trace = np.mean([probe @ cg(system, probe, rtol=1e-3)[0] for probe in probes[:, support]])
        total += min(trace, n_channels) if kind == "eeg" else trace
    return float(total)
