"""Picks a state's edges by one test, and tabulates them with their hubs."""

from typing import Any

import numpy as np
import pandas as pd

from dynconn.methods.edges import edge_nodes
from dynconn.methods.states import edge_tests
from dynconn.settings.analyses.states import SummarySettings


def pick_edges(
    test: str,
    weight: np.ndarray,
    permutation_p: np.ndarray,
    n_families: int,
    settings: SummarySettings,
) -> pd.DataFrame:
    """Every edge, with whether the test picks it."""
    if test == "top":
        return pd.DataFrame({"picked": edge_tests.top_edges(weight, settings.top_share)})
    if test == "z":
        p_value, normality = edge_tests.z_test(weight), edge_tests.normality_p_value(weight)
        columns = {"picked": p_value <= settings.alpha, "normality_p": normality}
    else:
        p_value = permutation_p
        adjusted = np.minimum(1, p_value * n_families)
        columns = {"picked": adjusted <= settings.alpha, "p_adjusted": adjusted}
    return pd.DataFrame({"p_value": p_value} | columns)


def edges_and_hubs(
    table: pd.DataFrame, labels: dict[str, Any], channels: list[str]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows of the picked edges, and of the channels that they meet at."""
    source, target = (np.array(channels)[end] for end in edge_nodes(len(channels)))
    edges = table.assign(source=source, target=target, **labels).query("picked")
    degrees = pd.DataFrame(
        {"channel": channels, "degree": edge_tests.degrees(table["picked"].to_numpy())}
    )
    ranked = degrees.query("degree > 0").sort_values("degree", ascending=False, kind="stable")
    return edges, ranked.assign(**labels)
