"""Fits the coupled factorisation to one subject, and tests its common atoms."""

from pathlib import Path

import numpy as np
import pandas as pd

from dynconn.analyses.fusion.aligned import Aligned, read_aligned
from dynconn.analyses.fusion.fit_results import (
    ATOM_COLUMNS,
    atom_arrays,
    atom_rows,
    pairing_rows,
    penalty_rows,
)
from dynconn.errors import InputError, concerning
from dynconn.io.results import write_arrays, write_table
from dynconn.methods.fusion.coupling import lagged_coupling
from dynconn.methods.fusion.fuse import Choices, fuse
from dynconn.methods.fusion.model import FusionData, Penalties
from dynconn.seeds import generator
from dynconn.settings.analyses.fusion import FitSettings

USUAL_LAG_SECONDS, USUAL_LAG_VOLUMES = 12.0, 4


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
    rows = atom_rows(own, fusion, couplings, settings.alpha)
    write_table(fit / "atoms.tsv", ({"subject": label} | row for row in rows), ATOM_COLUMNS)
    write_arrays(fit / "atoms.nc", atom_arrays(own, data, fusion, couplings, max_lag))
    tables = {
        "orders": [order._asdict() for order in fusion.orders],
        "penalties": penalty_rows(fusion),
        "pairings": pairing_rows(own, data, fusion),
    }
    for name, table in tables.items():
        write_table(fit / f"{name}.tsv", pd.DataFrame({"subject": label} | row for row in table))


def _choices(own: Aligned, settings: FitSettings) -> Choices:
    n_volumes = int(own.good.sum())
    most = {"fmri_atoms": n_volumes // 2, "eeg_atoms": min(*own.spectrum.shape[:2], n_volumes // 2)}
    for name, limit in (most | {"common_atoms": most["eeg_atoms"]}).items():
        if (asked := getattr(settings, name) or 0) > limit:
            raise InputError(
                f"`{name}` is {asked}, but the data support at most {limit}. Lower it."
            )
    given = settings.model_dump(exclude_none=True)
    penalties = {name: given[name] for name in Penalties._fields if given.get(name, "bic") != "bic"}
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
