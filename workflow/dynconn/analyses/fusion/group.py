"""Brings the subjects' atoms onto one set of axes, and tests their coupling."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy.spatial import KDTree

from dynconn.analyses.fusion.aligned import site_positions
from dynconn.errors import InputError
from dynconn.io.results import read_arrays
from dynconn.methods.fusion.model import Atoms
from dynconn.methods.fusion.rhythms import unit_columns
from dynconn.methods.permutation import sign_flip_test

_PERMUTATIONS = 4999


def shared_atoms(kinds: pd.Series, maps: np.ndarray, spectra: np.ndarray) -> Atoms:
    """Without time courses, which subjects do not share."""
    none = np.zeros((0, len(kinds)))
    return Atoms(tuple(kinds), unit_columns(maps), unit_columns(spectra), none, none)


def on_axes_of(first: xr.Dataset, folder: Path) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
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


def group_coupling(
    curves: np.ndarray, lags: np.ndarray, rng: np.random.Generator
) -> dict[str, Any]:
    """Sign-flip tests of subject × lag correlations, after Fisher's transform."""
    scores, zero = np.arctanh(curves.clip(-0.9999, 0.9999)), len(lags) // 2
    mean = np.tanh(scores.mean(axis=0))
    peak = np.abs(mean).argmax()
    row = {"correlation": mean[zero], "peak_lag": lags[peak], "peak_correlation": mean[peak]}
    if len(curves) > 1:
        row["p_value"] = sign_flip_test(scores[:, [zero]], _PERMUTATIONS, rng)[0]
        row["p_adjusted"] = sign_flip_test(scores, _PERMUTATIONS, rng)[peak]
    return row
