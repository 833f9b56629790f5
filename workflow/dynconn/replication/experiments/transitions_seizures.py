"""The distances between consecutive networks as markers of a seizure, in simulated patients."""

from typing import Any

import numpy as np
import pandas as pd

from dynconn.methods.graphs.distances import graph_distance
from dynconn.methods.graphs.networks import heat_kernel, squared_separations
from dynconn.methods.windows import sliding_windows
from dynconn.replication.claim import Claim
from dynconn.replication.distance_claims import area_under_curve, crv_leads
from dynconn.report.contrast.results import DISTANCES
from dynconn.simulate.patients import make_patient, simulate_recording

REPEATS = {"quick": 10, "full": 100}
_SECONDS, _SFREQ, _BASELINE_WINDOWS = 600, 128, 25
_AUC = "Two-sided AUC of seizure against other windows"


def repeat(rng: np.random.Generator, full: bool) -> list[dict[str, Any]]:
    """A distance that falls during a seizure marks it too, so either direction counts."""
    eeg, (seizure,) = simulate_recording(make_patient(rng), _SECONDS, 1, _SFREQ, rng)
    stops, windows = sliding_windows(eeg.astype(float), 2 * _SFREQ, 2 * _SFREQ)
    sigma = np.sqrt(np.median(squared_separations(windows[:_BASELINE_WINDOWS])))
    networks, since = heat_kernel(windows, sigma), stops[:-1] / _SFREQ - seizure.onset
    during, rows = (since >= 0) & (since <= seizure.duration), []
    for name, label in DISTANCES.items():
        steps = graph_distance(networks[:-1], networks[1:], name)
        area = area_under_curve(steps[during], steps[~during])
        rows.append({"Distance": label, _AUC: max(area, 1 - area)})
    return rows


def claims(table: pd.DataFrame) -> list[Claim]:
    return [crv_leads(table, _AUC, "seizure", "marks a seizure", "Figures 6.5 and 6.6")]
