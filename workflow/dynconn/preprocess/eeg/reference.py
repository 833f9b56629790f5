"""Applies the reference that an analysis needs, as it loads cleaned data."""

import mne
import numpy as np

from dynconn.errors import InputError
from dynconn.io.channels import channel_positions, is_bipolar
from dynconn.settings.preprocess import Reference

_FEWEST_FOR_CSD = 16
_FEWEST_FOR_AVERAGE = 8
NAMED: Reference = "named"
"""The reference, and the `description`, of data that cleaning referred to named electrodes."""


def choose_reference(
    info: mne.Info, configured: Reference | None, preferred: Reference
) -> Reference:
    """The user's reference, or else the analysis's preferred one as far as the montage allows."""
    count, placed = len(info.ch_names), bool(np.isfinite(channel_positions(info)).all())
    if is_bipolar(info.ch_names) or is_csd(info):
        return "none"
    if configured == "csd" and not (placed and count >= _FEWEST_FOR_AVERAGE):
        raise InputError(
            f"`preprocess.reference: csd` needs the positions of at least {_FEWEST_FOR_AVERAGE} "
            "channels. Set `preprocess.montage`, or use `reference: average`."
        )
    if configured == "mastoids" or isinstance(configured, list):
        if info["description"] != NAMED:
            raise InputError(
                "A `preprocess.reference` of named electrodes is applied while a recording is "
                "cleaned, which this signal was not. Use `average`, `csd` or `none`."
            )
        return NAMED
    if configured:
        return configured
    if preferred == "csd" and placed and count >= _FEWEST_FOR_CSD:
        return "csd"
    return "average" if preferred != "none" and count >= _FEWEST_FOR_AVERAGE else "none"


def is_csd(info: mne.Info) -> bool:
    """Whether the recording was already a current source density when it came in."""
    return info["description"] == "csd"


def reference_matrix(info: mne.Info, reference: Reference) -> np.ndarray:
    """The channel × channel matrix that re-references data; CSD turns V into V/m²."""
    identity = np.eye(len(info.ch_names))
    if reference == "csd":
        impulses = mne.EvokedArray(identity, info)
        return mne.preprocessing.compute_current_source_density(impulses).data
    return identity - 1 / len(identity) if reference == "average" else identity


def commonly_referenced(windows: np.ndarray, info: mne.Info) -> np.ndarray:
    """… × channel × time against the average where the cap allows, so that recordings compare."""
    if choose_reference(info, None, "average") == "average":
        return windows - windows.mean(axis=-2, keepdims=True)
    return windows
