"""Where a comparison's difference lies: its edges and components."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from dynconn.report.comparisons.wording import KEYS, named
from dynconn.report.head import draw_network, label_below, label_channels
from dynconn.report.section import Section
from dynconn.report.words import count, milliseconds, p_value

MOST_EDGES, UNTESTED_EDGES = 60, 15
_MOST_HUBS, _FEWEST_EDGES = 4, 3
_SPAN = {"start": "From (ms)", "stop": "To (ms)"}


def draw_change(
    axes: Axes,
    nodes: list[str],
    positions: np.ndarray,
    change: np.ndarray,
    edges: pd.DataFrame,
    components: pd.DataFrame,
    limit: float | None = None,
) -> np.ndarray:
    """The significant edges; where those are few, components, or else the largest changes."""
    backed, note = edges, count(len(edges), "significant edge")
    if edges.empty or (len(edges) < _FEWEST_EDGES and len(components) > len(edges)):
        backed, note = components, "No single edge is significant"
        if n_components := components["component"].nunique():
            note = f"{count(len(components), 'edge')} in {count(n_components, 'component')}"
    if len(backed):
        picked = np.zeros(change.shape, bool)
        first, second = ([nodes.index(name) for name in backed[e]] for e in ("source", "target"))
        picked[first, second] = picked[second, first] = True
        change = change * picked
    most = MOST_EDGES if len(backed) else UNTESTED_EDGES
    places = draw_network(axes, positions, change, most, limit, faint=backed.empty)
    sizes = np.abs(change).sum(axis=1)
    if hubs := [hub for hub in np.argsort(-sizes)[:_MOST_HUBS] if len(backed) and sizes[hub]]:
        label_channels(axes, places[hubs], [nodes[hub] for hub in hubs])
    label_below(axes, note)
    return places


def components_table(section: Section, edges: pd.DataFrame, file: str) -> None:
    keys = [key for key in (*KEYS, "band", "start", "component") if key in edges]
    rows = [
        own.iloc[0].to_dict()
        | {"way": "higher" if own["change"].iloc[0] > 0 else "lower"}
        | _hubs(own)
        for _, own in edges.groupby(keys, dropna=False, sort=False)
    ]
    section.table(
        named(pd.DataFrame(rows)),
        {"name": "Comparison", "n_edges": "Edges", "way": "Weights are", "hubs": "Hubs (degree)"}
        | {"p_adjusted": ("Corrected p", p_value)}
        | {key: (label, milliseconds) for key, label in _SPAN.items() if key in edges}
        | ({"band": "Band"} if edges["band"].nunique() > 1 else {}),
        "The significant components of the network-based statistic. Each holds a difference, but "
        f"not every edge of it need. From {file}.",
    )


def _hubs(edges: pd.DataFrame) -> dict[str, str]:
    degrees = pd.concat([edges["source"], edges["target"]]).value_counts().head(_MOST_HUBS)
    return {"hubs": ", ".join(f"{node} ({degree})" for node, degree in degrees.items())}
