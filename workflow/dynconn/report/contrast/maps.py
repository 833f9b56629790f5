"""Mean networks as matrices and on a head, and their differences."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from dynconn.methods.contrast.edge_tests import LOBES
from dynconn.methods.edges import to_edges
from dynconn.methods.runs import constant_runs
from dynconn.report import style
from dynconn.report.comparisons.heads import MOST_EDGES, UNTESTED_EDGES, draw_change
from dynconn.report.comparisons.wording import comparison_name, rows_of, wrapped
from dynconn.report.contrast.results import ContrastResults, capitalised, set_name
from dynconn.report.head import draw_network, label_below
from dynconn.report.power import draw_power
from dynconn.report.words import number

MOST_CHANGES = 9
_MOST_NAMED = 12


def matrix_figures(results: ContrastResults) -> Iterator[Figure]:
    means, lobes = results.arrays["mean"].to_numpy(), results.arrays["lobe"].to_numpy()
    order = np.argsort([LOBES.index(lobe) if lobe else 0 for lobe in lobes], kind="stable")
    limit, signed = np.abs(to_edges(means)).max(), to_edges(means).min() < 0
    scale: dict[str, Any] = {"cmap": style.DIVERGING if signed else style.SEQUENTIAL}
    scale |= {"vmin": -limit if signed else 0, "vmax": limit}
    for mean, names in zip(means, results.sets, strict=False):
        figure, axes = style.new_figure(style.PANEL, 2.45)
        hollow = np.where(np.eye(len(mean)), np.nan, mean)[np.ix_(order, order)]
        image = axes.imshow(hollow, interpolation="none", aspect="auto", **scale)
        figure.colorbar(image, ticks=MaxNLocator(4), label=capitalised(results.weight_label))
        _label_axes(axes, np.array(results.channels)[order], lobes[order])
        axes.set_title(wrapped(set_name(*names)))
        yield figure


def mean_heads(results: ContrastResults) -> Iterator[Figure]:
    means = results.arrays["mean"].to_numpy()
    for mean, names in zip(means, results.sets, strict=False):
        figure, axes = style.new_figure(2.6, 2.8)
        draw_network(axes, results.positions, mean, MOST_EDGES, np.abs(to_edges(means)).max())
        axes.set_title(wrapped(set_name(*names)), loc="center")
        yield figure


def change_heads(results: ContrastResults, rows: pd.DataFrame) -> Iterator[Figure]:
    changes = results.arrays["change"].to_numpy()
    limit = np.abs(to_edges(changes)).max()
    for row in rows.itertuples():
        coupled = row.kind in ("coupling", "both")
        figure, (axes, *beside) = style.new_figure(style.WIDE, 2.6, 1, 2 + coupled)
        _evidence(beside, results, row)
        edges, components = (rows_of(own, row) for own in (results.edges, results.components))
        nodes = results.channels, results.positions
        places = draw_change(axes, *nodes, changes[row.Index], edges, components, limit)
        if results.is_planted(row):
            rings = places[np.isin(results.channels, results.truth["sources_under"])]
            axes.scatter(*rings.T, s=170, facecolors="none", edgecolors=style.GREEN, linewidths=1.6)
        figure.suptitle(f"{comparison_name(row)}: {row.kind}", weight="bold", size=10.5)
        yield figure


def _evidence(panels: list[Axes], results: ContrastResults, row: Any) -> None:
    own = results.arrays.isel(comparison=row.Index)

    def rhythm(name: str) -> str:
        return "–".join(number(end, 2) for end in own[f"{name}_rhythm"].to_numpy()) + " Hz"

    limit = float(np.abs(results.arrays["power_change"]).max())
    draw_power(panels[-1], results.positions, own["power_change"].to_numpy(), limit)
    label_below(panels[-1], f"Power, {rhythm('power')}")
    for axes in panels[:-1]:
        draw_network(axes, results.positions, own["coupling_change"].to_numpy(), UNTESTED_EDGES)
        label_below(axes, f"Lagged coupling, {rhythm('coupling')}")


def _label_axes(axes: Axes, channels: np.ndarray, lobes: np.ndarray) -> None:
    """By channel where there are few, else by lobe."""
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    if len(channels) <= _MOST_NAMED or not lobes[0]:
        places = range(0, len(channels), (len(channels) - 1) // _MOST_NAMED + 1)
        axes.set_xticks(places, channels[places], rotation=90)
        axes.set_yticks(places, channels[places])
        return
    runs = constant_runs(lobes)
    middles = [(start + stop - 1) / 2 for start, stop in runs]
    axes.set_xticks(middles, [lobes[start][0].upper() for start, _ in runs])
    axes.set_yticks(middles, [lobes[start].capitalize() for start, _ in runs])
    for start, _ in runs[1:]:
        axes.axhline(start - 0.5, color=style.GREY, linewidth=0.5)
        axes.axvline(start - 0.5, color=style.GREY, linewidth=0.5)
