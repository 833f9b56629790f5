"""Each state's network on a head."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from dynconn.report import style
from dynconn.report.head import draw_network, label_channels
from dynconn.report.states.results import SUMMARIES, StatesResults, leading
from dynconn.report.words import count, milliseconds

MOST_EDGES = 60
UNTESTED_EDGES = 20
_HUBS = 4


def state_heads(results: StatesResults, condition: str) -> list[Figure]:
    return [
        _state_head(results, state) for state in leading(results.states, condition).itertuples()
    ]


def _state_head(results: StatesResults, state: Any) -> Figure:
    figure, axes = style.new_figure(2.6, 3.0)
    edges = leading(results.edges, state.condition, state.state)
    maps = results.maps.isel(map=state.Index)
    shows_change = (
        results.settings.edge_tests[0] == "permutation" and state.compared_with != "nothing"
    )
    values = (maps["change"] if shows_change else maps["weight"][0]).to_numpy()
    if len(edges):
        picked = np.zeros(values.shape, bool)
        ends = [
            [results.channels.index(name) for name in edges[end]] for end in ("source", "target")
        ]
        picked[ends[0], ends[1]] = True
        places = draw_network(axes, results.positions, values * picked, MOST_EDGES)
        hubs = leading(results.hubs, state.condition, state.state)["channel"].tolist()[:_HUBS]
        label_channels(axes, places[[results.channels.index(name) for name in hubs]], hubs)
        note = count(len(edges), "selected edge" if not shows_change else "significant edge")
    else:
        places = draw_network(axes, results.positions, values, UNTESTED_EDGES, faint=True)
        note = (
            "Largest changes, none significant" if shows_change else "Strongest edges, not tested"
        )
    boundaries = results.planted("boundaries", state.condition)
    if boundaries and boundaries[0] < (state.start + state.stop) / 2 < boundaries[-1]:
        planted = set(results.planted("sources_under", state.condition))
        rings = places[[name in planted for name in results.channels]]
        axes.scatter(
            *rings.T, s=170, facecolors="none", edgecolors=style.GREEN, linewidths=1.6, zorder=2
        )
    title = f"State {state.state}: {milliseconds(state.start)} to {milliseconds(state.stop)} ms"
    axes.set_title(title, loc="center")
    axes.text(0, -1.13, note, ha="center", va="top", size=9)
    return figure


def summaries_figure(results: StatesResults, state: Any) -> Figure:
    """One state as each summary sees it."""
    names = results.settings.summaries
    figure, axes = style.new_figure(style.WIDE, 2.4, 1, len(names), squeeze=False)
    for own_axes, name in zip(axes[0], names, strict=True):
        weights = results.maps["weight"].isel(map=state.Index).sel(summary=name).to_numpy()
        draw_network(own_axes, results.positions, weights, UNTESTED_EDGES)
        own_axes.set_title(SUMMARIES[name], loc="center")
    return figure
