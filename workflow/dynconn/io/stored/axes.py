"""Channel axes of stored arrays, which carry the positions of electrodes or of regions."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from dynconn.methods.head.parcellation import on_cortex


def channel_coords(names: Sequence[str], positions: np.ndarray) -> dict[str, Any]:
    """Coordinates for a `channel` axis, and for the `source` and `target` axes of networks."""
    coords: dict[str, Any] = {axis: list(names) for axis in ("channel", "source", "target")}
    prefix, note = "head", {"units": "m", "frame": "head"}
    if on_cortex(positions):
        prefix, note = "mni", {"units": "mm", "frame": "MNI"}
    return coords | {
        f"{prefix}_{axis}": ("channel", values, note)
        for axis, values in zip("xyz", positions.T, strict=True)
    }


def channels_of(arrays: xr.Dataset) -> tuple[list[str], np.ndarray]:
    """The names and channel × 3 positions that `channel_coords` stored."""
    prefix = "mni" if "mni_x" in arrays.variables else "head"
    positions = np.column_stack([arrays[f"{prefix}_{axis}"].to_numpy() for axis in "xyz"])
    return [str(name) for name in arrays["channel"].to_numpy()], positions
