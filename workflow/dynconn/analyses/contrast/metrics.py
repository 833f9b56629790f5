"""Each network's graph metrics, and their tests."""

import numpy as np
import pandas as pd

from dynconn.comparisons.comparison import Comparison
from dynconn.comparisons.tables import feature_table
from dynconn.methods.design.features import feature_tests
from dynconn.methods.graphs.metrics import modularity, node_metrics
from dynconn.settings.analyses.contrast import ComparisonSettings

WHOLE = "all"
"""Stands for the node where a metric is that of the whole network."""


def graph_metrics(weights: np.ndarray, nodes: list[str]) -> tuple[np.ndarray, pd.DataFrame]:
    """Network × feature values, and each feature's `metric` and `node`. Mean strength is first."""
    by_node = node_metrics(weights)
    whole = {name: own.mean(axis=1) for name, own in by_node.items()}
    whole["modularity"] = modularity(weights)
    names = [(name, WHOLE) for name in whole] + [(name, node) for name in by_node for node in nodes]
    values = np.column_stack([*whole.values(), *by_node.values()])
    return values, pd.DataFrame(names, columns=["metric", "node"])


def tidy(values: np.ndarray, labels: pd.DataFrame, features: pd.DataFrame) -> pd.DataFrame:
    return labels.merge(features, how="cross").assign(value=values.ravel())


def metric_table(
    comparison: Comparison,
    values: np.ndarray,
    features: pd.DataFrame,
    family: np.ndarray,
    settings: ComparisonSettings,
    seed: int,
) -> pd.DataFrame:
    """Tests the features of a mask, and again with mean strength as a covariate."""
    own, rng = values[:, family], comparison.generator(seed, "metrics")
    table = feature_table(comparison, own, features[family], settings.permutations, rng)
    if not (table["p_value"] <= settings.alpha).any():
        return table.assign(p_beyond_strength=np.nan)
    model = comparison.model.adjusted_for(comparison.values(values[:, 0]))
    beyond = feature_tests(model, comparison.values(own), settings.permutations, rng)
    same_way = beyond.t * table["statistic"] > 0
    return table.assign(p_beyond_strength=np.where(same_way, beyond.p_value, 1))


def with_notes(tests: pd.DataFrame, alpha: float) -> pd.DataFrame:
    """Marks the findings that mean strength alone may explain."""
    asked = tests["significant"] & ((tests["metric"] != "strength") | (tests["node"] != WHOLE))
    beyond = tests["p_beyond_strength"].where(asked)
    notes = pd.Series("follows mean strength", tests.index).where(beyond > alpha)
    return tests.assign(p_beyond_strength=beyond, note=notes)
