"""The graph distances on three topologies, and on small worlds that are rewired ever more."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import spearmanr

from dynconn.methods.edges import to_edges
from dynconn.methods.graphs import distances
from dynconn.replication.claim import Claim, Plot
from dynconn.replication.distance_claims import area_under_curve, crv_leads
from dynconn.report.contrast.results import DISTANCES
from dynconn.simulate.graphs import random_graph, scale_free, small_world

REPEATS = {"quick": 8, "full": 100}
_NODES, _DEGREE, _EACH = 64, 8, 5
_REWIRING = np.geomspace(0.02, 1, 12)
_TOPOLOGIES = "AUC of between against within topologies"
_ORDER = "Rank correlation with the rewiring probability"
_PROBABILITY, _RELATIVE = "Rewiring probability", "Distance from p = 0.02, over its largest value"


def repeat(rng: np.random.Generator, full: bool) -> list[dict[str, Any]]:
    graphs = np.array(
        [random_graph(_NODES, _DEGREE, rng) for _ in range(_EACH)]
        + [small_world(_NODES, _DEGREE, 0.1, rng) for _ in range(_EACH)]
        + [scale_free(_NODES, _DEGREE, rng) for _ in range(_EACH)]
    )
    kinds = np.arange(len(graphs)) // _EACH
    alike = to_edges(kinds[:, None] == kinds)
    reference, *rewired = (small_world(_NODES, _DEGREE, p, rng) for p in (0.02, *_REWIRING))
    rows: list[dict[str, Any]] = []
    for name, label in DISTANCES.items():
        pairs = to_edges(distances.pairwise_distances(graphs, name))
        curve = distances.graph_distance(reference, np.array(rewired), name)
        rows.append(
            {"Distance": label, _TOPOLOGIES: area_under_curve(pairs[~alike], pairs[alike])}
            | {_ORDER: spearmanr(_REWIRING, curve).statistic}
        )
        rows += [
            {"Distance": label, _PROBABILITY: p, _RELATIVE: value}
            for p, value in zip(_REWIRING, curve / curve.max(), strict=True)
        ]
    return rows


def claims(table: pd.DataFrame) -> list[Claim]:
    topologies = "tells random, small-world and scale-free networks apart"
    rewiring = "follows the rewiring of a small world from p = 0.02"
    curves = Plot(table.dropna(subset=_RELATIVE), _PROBABILITY, _RELATIVE, "Distance", log_x=True)
    return [
        crv_leads(table, _TOPOLOGIES, "contrast", topologies, "Chapter 6, Figure 6.1"),
        replace(crv_leads(table, _ORDER, "contrast", rewiring, "Figure 6.2"), plot=curves),
    ]
