"""How well fitted atoms recover the planted EEG–fMRI sources."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment

MOST_MM, MOST_HZ = 20.0, 1.0


def score_atoms(sources: Iterable[Mapping[str, Any]], atoms: pd.DataFrame) -> pd.DataFrame:
    """A row per planted source, with the atom that is matched to it and its errors.

    `atoms` needs the columns atom, kind, peak_frequency, x, y and z. A source is recovered if its
    atom has the right kind and lies within 20 mm and 1 Hz.
    """
    planted = pd.DataFrame(sources).astype({"frequency": float})
    places = np.array(planted["position"].tolist())
    distances = np.linalg.norm(places[:, None] - atoms[["x", "y", "z"]].to_numpy(), axis=2)
    found = atoms["peak_frequency"].to_numpy(float)
    errors = np.abs(planted["frequency"].to_numpy()[:, None] - found)
    same_kind = planted["kind"].to_numpy()[:, None] == atoms["kind"].to_numpy()
    costs = distances / MOST_MM + np.nan_to_num(errors) / MOST_HZ + 3 * ~same_kind
    rows, columns = linear_sum_assignment(costs)
    matches = {
        "atom": atoms["atom"].to_numpy()[columns],
        "found_kind": atoms["kind"].to_numpy()[columns],
        "found_frequency": found[columns],
        "distance": distances[rows, columns],
    }
    right = (same_kind & (distances <= MOST_MM) & ~(errors > MOST_HZ))[rows, columns]
    scores = planted.join(pd.DataFrame(matches, index=rows))
    return scores.assign(recovered=np.isin(np.arange(len(planted)), rows[right]))
