"""A subject's evidence on coupling and activity, as it is gathered and stored."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import xarray as xr

from dynconn.methods.connectivity.evidence import Evidence
from dynconn.methods.graphs.networks import Band
from dynconn.preprocess.epochs.trials import Trials

_AXES = {
    "quadrature": ("fold", "part", "source", "target"),
    "cospectrum": ("part", "source", "target"),
    "power": ("part", "channel"),
    "evoked": ("part", "channel"),
}
_RHYTHM_EDGES = (4.0, 8.0, 13.0, 30.0)
_BROADBAND = (1.0, 30.0)  # Above it, muscle outweighs the brain on the scalp.
_WIDEST_RHYTHM = 2.5


def rhythms_of(band: Band | None, trials: Trials, seconds: float) -> list[Band]:
    """The band, cut at the edges of the classic rhythms if it spans several.

    Lags have different signs in different rhythms, and the slowest would drown the others.
    """
    if band is None:
        passed = max(trials.info["highpass"], 2 / seconds), trials.info["lowpass"]
        band = max(_BROADBAND[0], passed[0]), min(_BROADBAND[1], passed[1])
        band = band if band[0] < band[1] else (min(passed), passed[1])
    return rhythms_between(*band)


def rhythms_between(low: float, high: float) -> list[Band]:
    inner = [edge for edge in _RHYTHM_EDGES if 1.2 * low < edge < high / 1.2]
    return list(pairwise([low, *(inner if high > _WIDEST_RHYTHM * low else []), high]))


def evidence_arrays(each: Sequence[Evidence], n_blocks: int, parts: np.ndarray) -> xr.Dataset:
    """From the evidence of each condition's blocks in turn. `parts` are times or frequencies."""
    arrays = {
        name: (("condition", "block", *_AXES[name]), own.reshape(-1, n_blocks, *own.shape[1:]))
        for name, own in Evidence.stack(each)._asdict().items()
    }
    return xr.Dataset(arrays, {"part": np.round(parts, 6)})


def stored_evidence(conditions: Sequence[xr.Dataset]) -> tuple[Evidence, np.ndarray]:
    """A unit per block of subjects' arrays of one condition each, and the parts that all have."""
    # Each band leaves the parts of the others empty.
    present = [own[list(_AXES)].dropna("part", subset=["power"]) for own in conditions]
    shared = xr.align(*present, join="inner", exclude=["block"])
    values = (np.concatenate([own[name].to_numpy() for own in shared]) for name in _AXES)
    return Evidence(*values), shared[0]["part"].to_numpy()
