"""The tables of single edges and of connected components."""

import numpy as np
import pandas as pd

from dynconn.comparisons.comparison import COMPARISON, Comparison
from dynconn.comparisons.tables import feature_table
from dynconn.methods.edges import edge_nodes

COMPONENT = [*COMPARISON, "component", "n_edges", "p_adjusted", "source", "target", "change"]


def edge_table(
    comparison: Comparison,
    edges: np.ndarray,
    nodes: list[str],
    n_permutations: int,
    rng: np.random.Generator,
    threshold: float,
) -> pd.DataFrame:
    """For row × edge data: each edge's own test, and that of its component."""
    first, second = ends = edge_nodes(len(nodes))
    names = pd.DataFrame({"source": np.array(nodes)[first], "target": np.array(nodes)[second]})
    return feature_table(comparison, edges, names, n_permutations, rng, ends, threshold)


def component_edges(edges: pd.DataFrame, keys: list[str], alpha: float) -> pd.DataFrame:
    """The edges of significant components. `keys` tell apart the tables of one comparison."""
    members = edges[edges["p_component"] <= alpha]
    components = members.groupby([*COMPARISON, *keys, "component"], dropna=False)
    sizes = components["source"].transform("size")
    return members.assign(n_edges=sizes, p_adjusted=members["p_component"])
