"""Fits the coupled factorisation to one subject, and tests its common atoms."""

from pathlib import Path

import pandas as pd

from dynconn.analyses.fusion.aligned import read_aligned
from dynconn.analyses.fusion.choices import longest_lag
from dynconn.analyses.fusion.fit_results import (
    ATOM_COLUMNS,
    atom_arrays,
    atom_rows,
    pairing_rows,
    penalty_rows,
)
from dynconn.analyses.fusion.fitting import fit_subject
from dynconn.errors import concerning
from dynconn.io.results import write_arrays, write_table
from dynconn.seeds import generator
from dynconn.settings.analyses.fusion import FitSettings


def run(aligned: Path, fit: Path, label: str, settings: FitSettings, seed: int) -> None:
    own, rng = read_aligned(aligned), generator(seed, "fusion", label)
    with concerning(f"Subject {label}"):
        data, fusion, couplings = fit_subject(own, settings, rng)
    max_lag = longest_lag(own, settings.max_lag)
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
