"""The tables of single edges and of connected components."""

import numpy as np
import pandas as pd

from dynconn.methods.edges import edge_nodes

COMPONENT = ["component", "n_edges", "p_adjusted", "source", "target", "change", "statistic"]


def edge_names(nodes: list[str]) -> pd.DataFrame:
    source, target = (np.array(nodes)[ends] for ends in edge_nodes(len(nodes)))
    return pd.DataFrame({"source": source, "target": target})


def component_edges(edges: pd.DataFrame, keys: list[str], alpha: float) -> pd.DataFrame:
    """The edges of significant components, each with its component's corrected p-value."""
    members = edges[edges["p_component"] <= alpha]
    sizes = members.groupby([*keys, "component"], dropna=False)["source"].transform("size")
    return members.assign(n_edges=sizes, p_adjusted=members["p_component"])
