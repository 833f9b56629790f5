"""Gathers the subjects' results, and sums up the atoms that recur across subjects."""

from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from dynconn.analyses.fusion.aligned import site_positions
from dynconn.analyses.fusion.group import group_coupling, on_axes_of, shared_atoms
from dynconn.io.results import read_arrays, read_tables, write_arrays, write_table
from dynconn.methods.fusion.group import match_atoms
from dynconn.methods.fusion.likeness import signatures
from dynconn.methods.fusion.peaks import describe_atoms
from dynconn.seeds import generator

COLUMNS = (
    *("group_atom", "kind", "n_subjects", "peak_frequency", "x", "y", "z", "region", "background"),
    *("correlation", "p_value", "peak_lag", "peak_correlation", "p_adjusted", "n_significant"),
)


def run(
    fits: list[Path],
    peaks: list[Path],
    cleaned: list[Path],
    logs: list[Path],
    atoms: Path,
    orders: Path,
    penalties: Path,
    pairings: Path,
    glm: Path,
    group: Path,
    maps: Path,
    quality: Path,
    seed: int,
) -> None:
    for path in (orders, penalties, pairings):
        write_table(path, read_tables(folder / path.name for folder in fits))
    write_table(glm, read_tables(peaks))
    write_table(quality, read_tables([*(folder / "quality.tsv" for folder in cleaned), *logs]))

    table = read_tables(folder / "atoms.tsv" for folder in fits)
    first = read_arrays(fits[0] / "atoms.nc")
    positions = site_positions(first)
    parts = zip(*(on_axes_of(first, folder) for folder in fits), strict=True)
    all_maps, spectra, curves = (np.hstack(part) for part in parts)
    everyone = shared_atoms(table["kind"], all_maps, spectra)
    table["group_atom"] = match_atoms(signatures(everyone, positions), list(table["subject"]))
    write_table(atoms, table)

    members = pd.get_dummies(table["group_atom"]).to_numpy()
    kinds = table.groupby("group_atom")["kind"].first()
    means = shared_atoms(kinds, all_maps @ members, spectra @ members)
    rows = describe_atoms(means, positions, first["frequency"].to_numpy())
    rng = generator(seed, "fusion", "group")
    for row, own in zip(rows, members.T, strict=True):
        row |= {"group_atom": row["atom"], "n_subjects": own.sum()}
        if row["kind"] == "common":
            row |= group_coupling(curves[:, own].T, first["lag"].to_numpy(), rng)
            row["n_significant"] = table["significant"][own].sum()
    write_table(group, rows, COLUMNS)
    arrays = {
        "map": (("site", "group_atom"), means.maps),
        "spectrum": (("frequency", "group_atom"), means.spectra),
    }
    coords = {axis: first[axis].variable for axis in ("x", "y", "z", "frequency")}
    write_arrays(maps, xr.Dataset(arrays, coords | {"group_atom": kinds.index.to_numpy()}))
