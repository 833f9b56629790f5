"""Turns one subject's fit into table rows and stored arrays."""

import json
from typing import Any

import numpy as np
import xarray as xr

from dynconn.analyses.fusion.aligned import Aligned
from dynconn.methods.fusion.coupling import Coupling
from dynconn.methods.fusion.fuse import Fusion, rival_fits
from dynconn.methods.fusion.model import FusionData
from dynconn.methods.fusion.peaks import describe_atoms
from dynconn.methods.fusion.rhythms import unit_columns

ATOM_COLUMNS = (
    *("subject", "atom", "kind", "peak_frequency", "x", "y", "z", "correlation", "p_value"),
    *("stability", "region", "background", "agreement", "chance"),
    *("peak_lag", "peak_correlation", "p_adjusted", "significant"),
)


def atom_rows(
    own: Aligned, fusion: Fusion, couplings: list[Coupling], alpha: float
) -> list[dict[str, Any]]:
    rows = describe_atoms(fusion.fit.atoms, own.positions, own.coords()["frequency"][1])
    for row, stability in zip(rows, fusion.stability, strict=True):
        row |= {"stability": stability, "significant": False}
    for row, pair, coupling in zip(rows, fusion.pairs, couplings, strict=False):
        adjusted = min(1.0, coupling.p_peak * len(couplings))
        row |= {
            "agreement": fusion.agreement.concordance[pair],
            "chance": fusion.agreement.chance[pair],
            "correlation": coupling.correlation,
            "p_value": coupling.p_value,
            "peak_lag": coupling.lags[coupling.peak] * (own.tr or 1),
            "peak_correlation": coupling.correlations[coupling.peak],
            "p_adjusted": adjusted,
            "significant": adjusted <= alpha,
        }
    return rows


def atom_arrays(
    own: Aligned, data: FusionData, fusion: Fusion, couplings: list[Coupling], max_lag: int
) -> xr.Dataset:
    atoms, lags = fusion.fit.atoms, np.arange(-max_lag, max_lag + 1) * (own.tr or 1.0)
    curves, limits = np.zeros((len(lags), len(atoms.kinds))), np.zeros(len(atoms.kinds))
    for atom, coupling in enumerate(couplings):
        curves[:, atom], limits[atom] = coupling.correlations, coupling.limit
    arrays = {
        "map": (("site", "atom"), atoms.maps),
        "topography": (("channel", "atom"), unit_columns(data.gain @ atoms.maps) * atoms.in_eeg),
        "spectrum": (("frequency", "atom"), atoms.spectra),
        "eeg_course": (("volume", "atom"), np.nan_to_num(own.at_all_volumes(atoms.eeg_courses))),
        "bold_course": (("volume", "atom"), np.nan_to_num(own.at_all_volumes(atoms.bold_courses))),
        "correlation": (("lag", "atom"), curves),
        "correlation_limit": ("atom", limits),
    }
    coords = own.coords() | {
        "atom": np.arange(1, len(atoms.kinds) + 1),
        "kind": ("atom", list(atoms.kinds)),
        "lag": ("lag", lags, {"unit": "s" if own.tr else "volumes"}),
    }
    return xr.Dataset(arrays, coords, {"tr": own.tr or 0.0, "applied": json.dumps(own.applied)})


def penalty_rows(fusion: Fusion) -> list[dict[str, Any]]:
    return [
        fit.penalties._asdict()
        | {"bic": bic, "eeg_explained": fit.eeg_explained, "fmri_explained": fit.bold_explained}
        | {"chosen": fit is fusion.fit}
        for fit, bic in fusion.searched
    ]


def pairing_rows(own: Aligned, data: FusionData, fusion: Fusion) -> list[dict[str, Any]]:
    """Every pair of a rhythm and a network, with the fit that it gives as a common atom."""
    fits = dict.fromkeys(fusion.pairs, fusion.searched[0]) | rival_fits(data, fusion)
    peaks = own.coords()["frequency"][1][fusion.rhythms.spectra.argmax(axis=0)]
    places, rows = own.positions[fusion.networks.maps.argmax(axis=0)].round(1), []
    for rhythm, network in np.ndindex(fusion.agreement.concordance.shape):
        fit, bic = fits.get(pair := (rhythm, network), (None, np.nan))
        rows.append(
            {"peak_frequency": peaks[rhythm]}
            | dict(zip("xyz", places[network], strict=True))
            | {"agreement": fusion.agreement.concordance[pair]}
            | {"chance": fusion.agreement.chance[pair], "chosen": pair in fusion.pairs}
            | {"eeg_explained": fit.eeg_explained if fit else np.nan}
            | {"fmri_explained": fit.bold_explained if fit else np.nan}
            | {"bic_change": bic - fusion.searched[0][1]}
        )
    return sorted(rows, key=lambda row: -row["agreement"])
