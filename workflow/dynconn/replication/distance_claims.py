"""What the experiments that rank graph distances share."""

import numpy as np
import pandas as pd

from dynconn.methods.seizure.scoring import roc
from dynconn.replication.claim import Claim, Plot, spread
from dynconn.report.contrast.results import DISTANCES

_PROPOSED = DISTANCES["crv"]
_EXISTING = [
    DISTANCES[name] for name in ("hamming", "matrix", "spectral", "spanning_tree", "feature")
]


def area_under_curve(positives: np.ndarray, negatives: np.ndarray) -> float:
    """The chance that a positive exceeds a negative, ties counting half."""
    scores = np.concatenate([positives, negatives])
    return roc(scores, np.arange(len(scores)) < len(positives), np.zeros(0))[0]


def crv_leads(table: pd.DataFrame, figure: str, analysis: str, task: str, place: str) -> Claim:
    """Judges a table with a row per repeat and `Distance`, where a higher `figure` is better."""
    table = table.dropna(subset=figure)
    figures = table.pivot(index="repeat", columns="Distance", values=figure)
    rival, best = figures[_EXISTING].mean().idxmax(), figures.mean().idxmax()
    named = dict.fromkeys([_PROPOSED, rival, best])
    return Claim(
        "Maheshwari 2022",
        f"The distance between sub-band CRVs {task} better than the existing graph distances.",
        f"{place}. Only the abstract and captions are at hand, so the distance and the experiment "
        "are reconstructions.",
        f"{figure}: {', '.join(f'{name} {spread(figures[name], 2)}' for name in named)}.",
        "The CRV's mean is above that of the Hamming, matrix, spectral, spanning-tree and feature "
        "distances.",
        bool(figures[_PROPOSED].mean() > figures[rival].mean()),
        Plot(table, "Distance", figure),
        analysis=analysis,
    )
