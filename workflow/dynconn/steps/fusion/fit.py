"""Fits the coupled factorisation to one subject, and tests its common atoms."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from dynconn.errors import InputError, concerning
from dynconn.io.aligned import Aligned, read_aligned
from dynconn.io.results import write_arrays, write_table
from dynconn.methods.fusion.coupling import Coupling, lagged_coupling
from dynconn.methods.fusion.fuse import Choices, Fusion, fuse, rival_fits
from dynconn.methods.fusion.model import FusionData, Penalties
from dynconn.methods.fusion.peaks import describe_atoms
from dynconn.methods.fusion.rhythms import unit_columns
from dynconn.settings.analyses.fusion import FitSettings
from dynconn.steps.seeds import generator

USUAL_LAG_SECONDS, USUAL_LAG_VOLUMES = 12.0, 4
ATOM_COLUMNS = (
    *("subject", "atom", "kind", "peak_frequency", "x", "y", "z", "correlation", "p_value"),
    *("stability", "region", "background", "agreement", "chance"),
    *("peak_lag", "peak_correlation", "p_adjusted", "significant"),
)


def run(aligned: Path, fit: Path, label: str, settings: FitSettings, seed: int) -> None:
    own, rng = read_aligned(aligned), generator(seed, "fusion", label)
    with concerning(f"Subject {label}"):
        choices, max_lag = _choices(own, settings), _max_lag(own, settings.max_lag)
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
    rows = _atom_rows(own, fusion, couplings, settings.alpha)
    write_table(fit / "atoms.tsv", ({"subject": label} | row for row in rows), ATOM_COLUMNS)
    write_arrays(fit / "atoms.nc", _arrays(own, data, fusion, couplings, max_lag))
    tables = {
        "orders": [order._asdict() for order in fusion.orders],
        "penalties": _penalty_rows(fusion),
        "pairings": _pairing_rows(own, data, fusion),
    }
    for name, table in tables.items():
        write_table(fit / f"{name}.tsv", pd.DataFrame({"subject": label} | row for row in table))


def _choices(own: Aligned, settings: FitSettings) -> Choices:
    n_volumes = int(own.good.sum())
    most = {"fmri_atoms": n_volumes // 2, "eeg_atoms": min(*own.spectrum.shape[:2], n_volumes // 2)}
    for name, limit in (most | {"common_atoms": most["eeg_atoms"]}).items():
        if (asked := getattr(settings, name) or 0) > limit:
            raise InputError(f"`{name}` is {asked}, but the data support at most {limit}. Lower it.")
    given = settings.model_dump(exclude_none=True)
    penalties = {name: given[name] for name in Penalties._fields if name in given}
    others = {name: given[name] for name in Choices.__dataclass_fields__ if name in given}
    return Choices(**others, penalties=penalties)


def _max_lag(own: Aligned, seconds: float | None) -> int:
    """In volumes."""
    most = int(np.bincount(own.runs).max()) // 4
    if seconds is None:
        return min(round(USUAL_LAG_SECONDS / own.tr) if own.tr else USUAL_LAG_VOLUMES, most)
    if seconds and not own.tr:
        raise InputError("`max_lag` is in seconds, but the TR is missing. Add a `tr` column.")
    if (lag := round(seconds / (own.tr or 1))) > most:
        raise InputError(f"a `max_lag` of {seconds:g} s is over a quarter of the run. Lower it.")
    return lag


def _atom_rows(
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


def _arrays(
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


def _penalty_rows(fusion: Fusion) -> list[dict[str, Any]]:
    return [
        fit.penalties._asdict()
        | {"bic": bic, "eeg_explained": fit.eeg_explained, "fmri_explained": fit.bold_explained}
        | {"chosen": fit is fusion.fit}
        for fit, bic in fusion.searched
    ]


def _pairing_rows(own: Aligned, data: FusionData, fusion: Fusion) -> list[dict[str, Any]]:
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
