"""Means over subjects whose sources, regions and sampling times may differ."""

from pathlib import Path

import numpy as np
import xarray as xr
from scipy import sparse
from scipy.spatial import KDTree

from dynconn.io.results import read_arrays
from dynconn.methods.sources.peaks import gaussian_weights


class Smoother:
    """Carries maps to the template's sources. Subjects with one head model share the weights."""

    def __init__(self, targets: np.ndarray, width: float) -> None:
        self._targets, self._width = targets, width
        self._positions, self._weights = np.zeros((0, 3)), sparse.csr_array((0, 0))

    def __call__(self, maps: xr.DataArray, positions: np.ndarray) -> xr.DataArray:
        """A map without zeros is averaged locally; a sparse one is spread out."""
        if not np.array_equal(positions, self._positions):
            self._positions = positions
            self._weights = gaussian_weights(self._targets, positions, self._width)
        flat = maps.to_numpy().reshape(-1, len(positions))
        smooth = (self._weights @ flat.T).T
        smooth[flat.all(axis=1)] /= np.maximum(self._weights.sum(axis=1), 1e-12)
        coords = {axis: maps[axis] for axis in maps.dims[:-1]}
        return xr.DataArray(smooth.reshape(*maps.shape[:-1], -1), coords, maps.dims)


def of_members(
    arrays: xr.Dataset, subject: str, members: set[tuple[str, str]], axis: str = "condition"
) -> xr.Dataset:
    return arrays.isel({axis: [(subject, str(name)) in members for name in arrays[axis].values]})


def mean_over(subjects: list[xr.Dataset], axis: str = "condition") -> xr.Dataset:
    """The mean at the first subject's times, as far as all have them, and `n_subjects`."""
    if "time" in subjects[0].dims:
        times = subjects[0]["time"]
        if not all(own["time"].equals(times) for own in subjects):
            start = max(float(own["time"][0]) for own in subjects)
            stop = min(float(own["time"][-1]) for own in subjects)
            shared = np.unique(times.to_numpy().clip(start, stop))
            subjects = [own.interp(time=shared) for own in subjects]
    counted = [own.assign(n_subjects=(axis, np.ones(own.sizes[axis]))) for own in subjects]
    stacked = xr.concat(counted, "subject", join="outer")
    mean = stacked.mean("subject").assign(n_subjects=stacked["n_subjects"].count("subject"))
    order = dict.fromkeys(name for own in subjects for name in own[axis].values)
    return mean.sel({axis: list(order)})


def average_subjects(
    folders: list[Path], members: set[tuple[str, str]], positions: np.ndarray, width: float
) -> xr.Dataset:
    """`strength` is the mean of smoothed maps that each peak at 1, so subjects count alike."""
    smooth, subjects, first = Smoother(positions, width), [], None
    for folder in folders:
        arrays = read_arrays(folder / "estimates.nc")
        arrays = of_members(arrays, arrays.attrs["subject"], members)
        if arrays.sizes["condition"]:
            first = arrays if first is None else first
            maps = smooth(arrays["amplitude"], arrays["positions"].to_numpy())
            own = xr.Dataset({"strength": maps / maps.max("site").clip(min=1e-300)})
            subjects.append(own.assign(arrays[list({"region_amplitude"} & set(arrays))]))
    assert first is not None
    nearest = KDTree(first["positions"].to_numpy()).query(positions)[1]
    names = first["region"].to_numpy()[first["site_region"].to_numpy()[nearest]]
    return mean_over(subjects).assign(
        positions=(("site", "axis"), positions, {"units": "mm", "frame": "MNI"}),
        site_region=("site", names),
    )
