"""Everything that is computed for one band."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from dynconn.analyses.contrast import metrics
from dynconn.analyses.contrast.maps import network_maps, verdict_maps
from dynconn.analyses.contrast.study import network_labels, study_comparisons
from dynconn.analyses.contrast.whole import whole_tests
from dynconn.comparisons.edges import edge_table
from dynconn.comparisons.questions import with_sessions
from dynconn.comparisons.tables import feature_table, subject_table
from dynconn.io.stored.axes import channels_of
from dynconn.methods.connectivity.evidence import Evidence
from dynconn.methods.connectivity.measures import MEASURES
from dynconn.methods.contrast.edge_tests import lobe_connectivity
from dynconn.methods.design.effects import expressions
from dynconn.methods.design.whole import products_of_distances
from dynconn.methods.edges import to_edges
from dynconn.methods.graphs.distances import pairwise_distances
from dynconn.settings.analyses.contrast import ComparisonSettings
from dynconn.settings.design import StudyDesign


@dataclass(frozen=True)
class BandResults:
    tables: dict[str, list[pd.DataFrame]]
    """Those of features come per comparison. No p-value is corrected over comparisons yet."""
    arrays: xr.Dataset


def compare_band(
    networks: tuple[xr.Dataset, Evidence, np.ndarray],
    design: StudyDesign,
    settings: ComparisonSettings,
    seed: int,
) -> BandResults:
    study, evidence, rhythms = networks
    weights, labels = study["weight"].to_numpy(), network_labels(study)
    measure, draws = MEASURES[settings.measure], settings.permutations
    comparisons = study_comparisons(study, design, not (measure.within_trials or measure.unbiased))
    distances: dict[str, np.ndarray] = {
        name: pairwise_distances(weights, name, settings.spectral_order)
        for name in settings.distances
    }
    products, nodes = products_of_distances(distances[settings.distances[0]]), channels_of(study)[0]
    by_lobe = lobe_connectivity(weights, study["lobe"].to_numpy().tolist())
    lobes = (
        np.transpose(list(by_lobe.values())),
        pd.DataFrame(by_lobe.keys(), columns=["source", "target"]),
    )
    values, features = metrics.graph_metrics(weights, nodes)
    edges, threshold = to_edges(weights), design.settings.component_threshold
    tables = {
        "tests": [whole_tests(weights, evidence, distances, comparisons, settings, seed)],
        "expression": [
            subject_table(own, labels, expressions(own.model, own.products(products)))
            for own in comparisons
        ],
        "edges": [
            edge_table(own, edges, nodes, draws, own.generator(seed, "contrast"), threshold)
            for own in comparisons
        ],
        "lobes": [labels.assign(source=a, target=b, weight=own) for (a, b), own in by_lobe.items()],
        "lobe_tests": [
            feature_table(own, *lobes, draws, own.generator(seed, "contrast"))
            for own in (comparisons if by_lobe else [])
        ],
        "measures": [metrics.tidy(values, with_sessions(labels, design), features)],
    }
    whole = (features["node"] == metrics.WHOLE).to_numpy()
    for name, family in {"network_metrics": whole, "node_metrics": ~whole}.items():
        tables[name] = [
            metrics.metric_table(own, values, features, family, settings, seed)
            for own in comparisons
        ]
    separation = (("distance", "network", "other_network"), np.array(list(distances.values())))
    arrays = study.assign(separation=separation).assign_coords(distance=list(distances))
    arrays.update(network_maps(weights, labels, comparisons))
    return BandResults(tables, arrays.assign(verdict_maps(evidence, comparisons, rhythms)))
