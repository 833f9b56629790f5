"""Segments band power on its own, and lets the other features add the transitions that it lacks.

Joined to a dense cap's projector, a change of one rhythm would be lost among its many entries.
"""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.ndimage import maximum_filter1d, median_filter

from dynconn.methods.transitions.power import Whitener
from dynconn.methods.transitions.segmentation import Segmentation, segment

POWER_MARGIN = 1.5
"""Band power's gains scatter more, and are divided by this so that one penalty suits all."""
_ALLOWANCE, _FARTHEST = 2.0, 2.0
# In shortest states: closer than this, two features are dating the same transition.
_APART = 1.5
# Of the penalty. Two close eigenvalues can swap for a while, though no power changes.
_SUPPORT = 0.5


def segment_kinds(
    kinds: Mapping[str, Sequence[np.ndarray]], shortest: int, horizon: int, penalty: float
) -> Segmentation:
    others = [views for name, views in kinds.items() if name != "band_power"]
    if "band_power" not in kinds:
        return segment(others, shortest, horizon, penalty)
    power = _whitened(kinds["band_power"][0], shortest)
    splits, _, curve = segment([[power]], shortest, horizon, POWER_MARGIN * penalty)
    curve = curve / POWER_MARGIN
    if others:
        more = segment(others, shortest, horizon, penalty)
        gaps = np.abs(more.splits[:, None] - splits).min(axis=1, initial=len(curve))
        support = maximum_filter1d(np.nan_to_num(curve), shortest)[more.splits]
        added = (gaps >= _APART * shortest) & (support >= _SUPPORT * penalty)
        splits = np.union1d(splits, more.splits[added])
        near = (np.abs(np.arange(len(curve))[:, None] - more.splits[added]) < shortest).any(axis=1)
        curve = np.where(near, np.fmax(curve, more.curve), curve)
    return Segmentation(splits, curve[splits], curve)


def _whitened(view: np.ndarray, shortest: int) -> np.ndarray:
    """Values far from the running median are first pulled towards it. Steps stay sharp."""
    centre = median_filter(view, (2 * shortest - 1, 1), mode="mirror").astype(float)
    # Two windows apart, as adjacent ones share half their samples.
    spread = 1.4826 * np.median(np.abs(view[2:] - view[:-2]), axis=0) / np.sqrt(2)
    clipped = centre + np.clip(view - centre, -_FARTHEST * spread, _FARTHEST * spread)
    return Whitener(clipped[2:] - clipped[:-2], spread, _ALLOWANCE)(clipped)
