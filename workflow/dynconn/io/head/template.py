"""Head models: the stored template, read for one montage."""

from dataclasses import dataclass
from pathlib import Path

import mne
import numpy as np
import xarray as xr

from dynconn.errors import InputError, listing
from dynconn.io.channels import channel_positions, is_bipolar
from dynconn.io.results import open_arrays, write_arrays
from dynconn.methods.head.cortex import Cortex
from dynconn.methods.head.template import along, electrode_weights

_AXES = {
    "positions": ("site", "axis"),
    "normals": ("site", "axis"),
    "faces": ("face", "corner"),
    "hemispheres": ("site",),
    "vertices": ("site",),
}


@dataclass(frozen=True)
class HeadModel:
    cortex: Cortex
    lead_field: np.ndarray
    """Channel × source × 3, in V per A·m, before any reference."""
    placement: str = "template"
    """What its MNI positions rest on: `template`, `fsaverage`, `talairach` or `fiducials`."""
    surface: bool = True
    """False for sources on a grid."""

    @property
    def fixed(self) -> np.ndarray:
        """Channel × source, for dipoles normal to the cortex."""
        return along(self.lead_field, self.cortex.normals)


def cortex_arrays(cortex: Cortex) -> xr.Dataset:
    """A cortex as stored arrays, whose `site` axis runs over the sources."""
    arrays = xr.Dataset({name: (axes, getattr(cortex, name)) for name, axes in _AXES.items()})
    arrays["positions"].attrs = {"units": "mm", "frame": "MNI"}
    return arrays.assign_coords(axis=list("xyz"))


def cortex_of(arrays: xr.Dataset) -> Cortex:
    return Cortex(**{name: arrays[name].to_numpy() for name in _AXES})


def write_template(path: Path, cortex: Cortex, field: np.ndarray) -> None:
    variable = (("scalp", "site", "axis"), field, {"units": "V/(A m)"})
    write_arrays(path, cortex_arrays(cortex).assign(field=variable))


def read_template(path: Path, info: mne.Info) -> HeadModel:
    """The template's lead field at the electrodes of `info`."""
    require_potentials(info)
    weights = electrode_weights(require_positions(info))
    used = np.flatnonzero(weights.any(axis=0))
    with open_arrays(path) as arrays:
        field = arrays["field"].to_numpy()[used]
        return HeadModel(cortex_of(arrays), np.tensordot(weights[:, used], field, 1))


def require_potentials(info: mne.Info) -> None:
    """Refuse data that no lead field describes."""
    if is_bipolar(info.ch_names):
        raise InputError(
            f"its channels are bipolar ({listing(info.ch_names, 3)}), but a head model needs "
            "potentials against one reference. Export the recording in a referential montage."
        )
    if info["description"] == "csd":
        raise InputError(
            "it holds current source density (CSD), but a head model needs potentials. "
            "Use the recording from before the CSD transform."
        )


def require_positions(info: mne.Info) -> np.ndarray:
    positions = channel_positions(info)
    unplaced = np.array(info.ch_names)[~np.isfinite(positions).all(axis=1)]
    if len(unplaced):
        raise InputError(
            f"the channels {listing(unplaced, 6)} have no positions, which a head model needs. "
            "Set `preprocess.montage` to the cap that was used, or to a file of positions."
        )
    return positions
