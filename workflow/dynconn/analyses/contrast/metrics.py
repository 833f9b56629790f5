"""Each network's graph metrics, and their tests."""

import numpy as np
import pandas as pd

from dynconn.comparisons.comparison import Comparison
from dynconn.comparisons.tables import feature_table, joined
from dynconn.methods.design.features import feature_tests
from dynconn.methods.graphs.metrics import modularity, node_metrics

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


def metric_tests(
    values: np.ndarray,
    features: pd.DataFrame,
    comparisons: list[Comparison],
    n_permutations: int,
    alpha: float,
    seed: int,
) -> pd.DataFrame:
    """The whole network's metrics are one family, and those of all nodes another.

    A significant metric `follows_strength` if it is no longer so with mean strength as a covariate.
    """
    families = []
    for inside in (features["node"] == WHOLE, features["node"] != WHOLE):
        tables, own = [], values[:, inside]
        for comparison in comparisons:
            rng = comparison.generator(seed, "metrics")
            table = feature_table(comparison, own, features[inside], n_permutations, rng)
            table["p_beyond_strength"] = np.nan
            if (table["p_value"] <= alpha).any():
                model = comparison.model.adjusted_for(comparison.values(values[:, 0]))
                beyond = feature_tests(model, comparison.values(own), n_permutations, rng)
                same_way = beyond.t * table["statistic"] > 0
                table["p_beyond_strength"] = np.where(same_way, beyond.p_value, 1)
            tables.append(table)
        families.append(joined(tables, alpha))
    table = pd.concat(families, ignore_index=True)
    asked = table["significant"] & ((table["metric"] != "strength") | (table["node"] != WHOLE))
    beyond_strength = table["p_beyond_strength"].where(asked)
    return table.assign(p_beyond_strength=beyond_strength, follows_strength=beyond_strength > alpha)
