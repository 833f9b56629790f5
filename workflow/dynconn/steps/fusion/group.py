"""Gathers the subjects' results, and sums up the atoms that recur across subjects."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy.spatial import KDTree

from dynconn.analyses.fusion.aligned import site_positions
from dynconn.errors import InputError
from dynconn.io.results import read_arrays, read_tables, write_arrays, write_table
from dynconn.methods.fusion.group import match_atoms
from dynconn.methods.fusion.likeness import signatures
from dynconn.methods.fusion.model import Atoms
from dynconn.methods.fusion.peaks import describe_atoms
from dynconn.methods.fusion.rhythms import unit_columns
from dynconn.methods.permutation import sign_flip_test
from dynconn.seeds import generator

_PERMUTATIONS = 4999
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
    parts = zip(*(_on_axes_of(first, folder) for folder in fits), strict=True)
    all_maps, spectra, curves = (np.hstack(part) for part in parts)
    everyone = _atoms(table["kind"], all_maps, spectra)
    table["group_atom"] = match_atoms(signatures(everyone, positions), list(table["subject"]))
    write_table(atoms, table)

    members = pd.get_dummies(table["group_atom"]).to_numpy()
    kinds = table.groupby("group_atom")["kind"].first()
    means = _atoms(kinds, all_maps @ members, spectra @ members)
    rows = describe_atoms(means, positions, first["frequency"].to_numpy())
    rng = generator(seed, "fusion", "group")
    for row, own in zip(rows, members.T, strict=True):
        row |= {"group_atom": row["atom"], "n_subjects": own.sum()}
        if row["kind"] == "common":
            row |= _coupling(curves[:, own].T, first["lag"].to_numpy(), rng)
            row["n_significant"] = table["significant"][own].sum()
    write_table(group, rows, COLUMNS)
    arrays = {
        "map": (("site", "group_atom"), means.maps),
        "spectrum": (("frequency", "group_atom"), means.spectra),
    }
    coords = {axis: first[axis].variable for axis in ("x", "y", "z", "frequency")}
    write_arrays(maps, xr.Dataset(arrays, coords | {"group_atom": kinds.index.to_numpy()}))


def _atoms(kinds: pd.Series, maps: np.ndarray, spectra: np.ndarray) -> Atoms:
    """Without time courses, which subjects do not share."""
    none = np.zeros((0, len(kinds)))
    return Atoms(tuple(kinds), unit_columns(maps), unit_columns(spectra), none, none)


def _on_axes_of(first: xr.Dataset, folder: Path) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A subject's maps, spectra and correlations on the first subject's sources and axes."""
    own = read_arrays(folder / "atoms.nc")
    if any(own[axis].attrs != first[axis].attrs for axis in ("frequency", "lag")):
        raise InputError(
            f"Subject {folder.parent.name} cannot be compared with the first: only one of them has "
            "a TR or a frequency axis. Give `tr` and `frequencies` for all subjects, or for none."
        )

    def resampled(name: str, axis: str) -> np.ndarray:
        columns = own[name].to_numpy().T
        return np.column_stack([np.interp(first[axis], own[axis], each, 0, 0) for each in columns])

    nearest = KDTree(site_positions(own)).query(site_positions(first))[1]
    maps = unit_columns(own["map"].to_numpy()[nearest])
    return maps, resampled("spectrum", "frequency"), resampled("correlation", "lag")


def _coupling(curves: np.ndarray, lags: np.ndarray, rng: np.random.Generator) -> dict[str, Any]:
    """Sign-flip tests of subject × lag correlations, after Fisher's transform."""
    scores, zero = np.arctanh(curves.clip(-0.9999, 0.9999)), len(lags) // 2
    mean = np.tanh(scores.mean(axis=0))
    peak = np.abs(mean).argmax()
    row = {"correlation": mean[zero], "peak_lag": lags[peak], "peak_correlation": mean[peak]}
    if len(curves) > 1:
        row["p_value"] = sign_flip_test(scores[:, [zero]], _PERMUTATIONS, rng)[0]
        row["p_adjusted"] = sign_flip_test(scores, _PERMUTATIONS, rng)[peak]
    return row
