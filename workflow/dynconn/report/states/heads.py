"""Each state's network on a head."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dynconn.report import style
from dynconn.report.head import draw_network, label_below, label_channels
from dynconn.report.power import draw_power
from dynconn.report.states.results import SUMMARIES, StatesResults, leading
from dynconn.report.verdicts import verdict_title
from dynconn.report.words import count, milliseconds

MOST_EDGES = 60
UNTESTED_EDGES = 20
_HUBS = 4


def state_heads(results: StatesResults, condition: str) -> list[Figure]:
    return [
        _state_head(results, state) for state in leading(results.states, condition).itertuples()
    ]


def _state_head(results: StatesResults, state: Any) -> Figure:
    figure, axes = _panels(results, state)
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
        x, y = rings.T
        axes.scatter(x, y, 170, facecolors="none", edgecolors=style.GREEN, linewidths=1.6, zorder=2)
    label_below(axes, note)
    return figure


def _panels(results: StatesResults, state: Any) -> tuple[Figure, Axes]:
    """A titled figure with the power map, if the state has one, and the axes for its edges."""
    title = f"State {state.state}: {milliseconds(state.start)} to {milliseconds(state.stop)} ms"
    power = results.maps["power_change"].isel(map=state.Index).to_numpy()
    if state.compared_with == "nothing" or np.isnan(power).any():
        figure, axes = style.new_figure(2.4, 2.6)
    else:
        figure, (axes, beside) = style.new_figure(4.9, 2.6, 1, 2)
        _power(beside, results, power)
        title += verdict_title(state.kind)
    figure.suptitle(title, weight="bold", size=10.5)
    return figure, axes


def episode_heads(results: StatesResults, condition: str) -> list[Figure]:
    """The episodes of coupling; and those of activity, where no state shows its power."""
    own, figures = results.episodes[results.episodes["condition"] == condition], []
    if len(leading(results.states, condition)) > 1 or "coupling" in set(own["what"]):
        own = own[own["what"] == "coupling"]
    for episode in own.itertuples():
        figure, (axes, beside) = style.new_figure(4.9, 2.6, 1, 2)
        maps, faint = results.maps.isel(episode=episode.Index), episode.what != "coupling"
        change = maps["episode_coupling"].to_numpy()
        places = draw_network(axes, results.positions, change, UNTESTED_EDGES, faint=faint)
        if not faint:
            ends = np.unravel_index(np.abs(change).argmax(), change.shape)
            label_channels(axes, places[list(ends)], [results.channels[end] for end in ends])
        label_below(axes, "Lagged coupling")
        _power(beside, results, maps["episode_power"].to_numpy())
        span = f"{milliseconds(episode.start)} to {milliseconds(episode.stop)} ms"
        figure.suptitle(f"{str(episode.what).capitalize()}: {span}", weight="bold", size=10.5)
        figures.append(figure)
    return figures


def _power(axes: Axes, results: StatesResults, decibels: np.ndarray) -> None:
    """All conditions share one scale."""
    shown = results.states.index[results.states["primary"]]
    limit = np.nan_to_num(np.abs(results.maps["power_change"].to_numpy()[shown])).max()
    draw_power(axes, results.positions, decibels, limit)
    label_below(axes, "Power")


def summaries_figure(results: StatesResults, state: Any) -> Figure:
    """One state as each summary sees it."""
    names = results.settings.summaries
    figure, axes = style.new_figure(style.WIDE, 2.4, 1, len(names), squeeze=False)
    for own_axes, name in zip(axes[0], names, strict=True):
        weights = results.maps["weight"].isel(map=state.Index).sel(summary=name).to_numpy()
        draw_network(own_axes, results.positions, weights, UNTESTED_EDGES)
        own_axes.set_title(SUMMARIES[name], loc="center")
    return figure
