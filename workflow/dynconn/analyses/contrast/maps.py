"""The arrays that the report draws: mean networks, and each comparison's changes."""

import numpy as np
import pandas as pd
import xarray as xr

from dynconn.comparisons.comparison import Comparison
from dynconn.methods.connectivity.evidence import Evidence
from dynconn.methods.connectivity.verdict import lagged_coherence
from dynconn.methods.edges import to_matrices


def network_maps(
    weights: np.ndarray, labels: pd.DataFrame, comparisons: list[Comparison]
) -> xr.Dataset:
    sets = labels.groupby(["condition", "group"], sort=False).indices
    means = [weights[own].mean(axis=0) for own in sets.values()]
    changes = [own.change(weights) for own in comparisons]
    return xr.Dataset(
        {
            "mean": (("set", "source", "target"), means),
            "change": (("comparison", "source", "target"), changes),
        },
        {
            "set_condition": ("set", [condition for condition, _ in sets]),
            "set_group": ("set", [group for _, group in sets]),
        },
    )


def verdict_maps(
    evidence: Evidence, comparisons: list[Comparison], rhythms: np.ndarray
) -> xr.Dataset:
    """The changes of power and of lagged coherence, each in the rhythm where it is largest."""
    arrays = {}
    for name, values in {"power": evidence.power, "coupling": lagged_coherence(evidence)}.items():
        changes = np.array([own.change(values) for own in comparisons])
        largest = np.nan_to_num(np.linalg.norm(changes, axis=-1)).argmax(axis=1)
        maps = changes[np.arange(len(comparisons)), largest]
        arrays[f"{name}_rhythm"] = (["comparison", "end"], rhythms[largest])
        arrays[f"{name}_change"] = (
            (["comparison", "channel"], maps)
            if name == "power"
            else (["comparison", "source", "target"], to_matrices(maps))
        )
    return xr.Dataset(arrays)
