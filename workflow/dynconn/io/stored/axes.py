"""Channel axes of stored arrays, which carry the channels' positions."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr


def channel_coords(names: Sequence[str], positions: np.ndarray) -> dict[str, Any]:
    """Coordinates for a `channel` axis, and for the `source` and `target` axes of networks."""
    coords: dict[str, Any] = {axis: list(names) for axis in ("channel", "source", "target")}
    note = {"units": "m", "frame": "head"}
    return coords | {
        f"head_{axis}": ("channel", values, note)
        for axis, values in zip("xyz", positions.T, strict=True)
    }


def channels_of(arrays: xr.Dataset) -> tuple[list[str], np.ndarray]:
    """The names and channel × 3 positions that `channel_coords` stored."""
    positions = np.column_stack([arrays[f"head_{axis}"].to_numpy() for axis in "xyz"])
    return [str(name) for name in arrays["channel"].to_numpy()], positions
