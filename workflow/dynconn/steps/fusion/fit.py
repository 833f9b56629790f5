"""Fits the coupled factorisation to one subject, and tests its common atoms."""

from pathlib import Path

import numpy as np
import pandas as pd

from dynconn.analyses.fusion.aligned import read_aligned
from dynconn.analyses.fusion.choices import fit_choices, longest_lag
from dynconn.analyses.fusion.fit_results import (
    ATOM_COLUMNS,
    atom_arrays,
    atom_rows,
    pairing_rows,
    penalty_rows,
)
from dynconn.errors import concerning
from dynconn.io.results import write_arrays, write_table
from dynconn.methods.fusion.coupling import lagged_coupling
from dynconn.methods.fusion.fuse import fuse
from dynconn.methods.fusion.model import FusionData
from dynconn.seeds import generator
from dynconn.settings.analyses.fusion import FitSettings


def run(aligned: Path, fit: Path, label: str, settings: FitSettings, seed: int) -> None:
    own, rng = read_aligned(aligned), generator(seed, "fusion", label)
    with concerning(f"Subject {label}"):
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
