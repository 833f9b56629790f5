"""Effect sizes, distances between subjects, and connectivity by lobe."""

import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from dynconn.methods.contrast.edge_tests import LOBES
from dynconn.methods.edges import to_edges
from dynconn.report import style, words
from dynconn.report.comparisons.wording import comparison_name, wrapped
from dynconn.report.contrast.results import DISTANCES, ContrastResults, set_name

MOST_COMPARISONS = 20
_MOST_DOTS = 200
_COLOURS = (*style.PALETTE, style.GREY, style.INK, "#8c564b", "#6a3d9a", "#b2df8a")


def effects_figure(results: ContrastResults) -> Figure:
    rows = (
        results.leading.dropna(subset="effect").nsmallest(MOST_COMPARISONS, "p_value").sort_index()
    )
    labels = [wrapped(comparison_name(row, "\n")) for row in rows.itertuples()]
    figure, axes = style.new_figure(style.WIDE, 1.1 + _row_height(labels) * len(rows))
    for place, row in enumerate(rows.itertuples()):
        colour = style.BLUE if row.significant else style.GREY
        axes.plot([row.effect_low, row.effect_high], [place, place], color=colour)
        face = colour if row.significant else "white"
        axes.plot(row.effect, place, "o", color=colour, mfc=face, clip_on=False, zorder=3)
    notes = [
        words.p_value(row.p_adjusted) + ("  planted" if results.is_planted(row) else "")
        for row in rows.itertuples()
    ]
    axes.set_yticks(range(len(rows)), labels)
    axes.set(ylim=(len(rows) - 0.5, -0.5), xlim=(0, None))
    axes.set_xlabel(f"Effect size (spreads between {results.unit}s)")
    right = axes.secondary_yaxis("right")
    right.set_yticks(range(len(rows)), notes)
    right.tick_params(length=0)
    right.spines["right"].set_visible(False)
    axes.annotate(
        "Corrected p", (1, 1), (3, 4), "axes fraction", "offset points", size=9, weight="bold"
    )
    return figure


def distances_figure(results: ContrastResults) -> Figure:
    arrays, labels = results.arrays, [wrapped(set_name(*own)) for own in results.sets]
    figure, axes = style.new_figure(style.WIDE, 0.8 + (_row_height(labels) + 0.1) * len(labels))
    matrix = arrays["separation"].sel(distance=results.distance).to_numpy()
    for place, (condition, group) in enumerate(results.sets):
        inside = ((arrays["condition"] == condition) & (arrays["group"] == group)).to_numpy()
        values = to_edges(matrix[np.ix_(inside, inside)])
        _box(axes, values, place, 0.6, _COLOURS[place], "horizontal")
        dots = values[:: len(values) // _MOST_DOTS + 1]
        scatter = 0.4 * (np.arange(len(dots)) * 0.618 % 1 - 0.5)
        axes.plot(dots, place + scatter, ".", color=style.INK, ms=3, alpha=0.5, zorder=3)
    axes.set_yticks(range(len(labels)), labels)
    axes.set_ylim(len(labels) - 0.5, -0.5)
    axes.set_xlabel(f"{DISTANCES[results.distance]} distance between two {results.unit}s")
    return figure


def lobes_figure(results: ContrastResults) -> Figure:
    within = results.lobes[results.lobes["source"] == results.lobes["target"]]
    lobes, sets = [lobe for lobe in LOBES if lobe in set(within["source"])], results.sets
    labels = [wrapped(set_name(*own)) for own in sets]
    n_columns = min(len(sets), 4 if max(map(len, labels)) < 13 else 2)
    figure, axes = style.new_figure(style.WIDE, 2.7 + 0.22 * len(sets) / n_columns)
    width = 0.8 / len(sets)
    for number, (condition, group) in enumerate(sets):
        own = within[(within["condition"] == condition) & (within["group"] == group)]
        for place, lobe in enumerate(lobes):
            values = own.loc[own["source"] == lobe, "weight"].to_numpy()
            _box(axes, values, place - 0.4 + (number + 0.5) * width, 0.8 * width, _COLOURS[number])
    axes.set_xticks(range(len(lobes)), [lobe.capitalize() for lobe in lobes])
    axes.set_ylabel(textwrap.fill(f"Mean absolute {results.weight_label}", 28))
    keys = [Patch(color=colour, alpha=0.6) for colour in _COLOURS[: len(sets)]]
    figure.legend(keys, labels, loc="outside upper center", ncols=n_columns)
    return figure


def _box(
    axes: Axes, values: np.ndarray, place: float, width: float, colour: str, way: str = "vertical"
) -> None:
    axes.boxplot(
        values,
        positions=[place],
        widths=width,
        whis=(0, 100),
        orientation=way,  # type: ignore[arg-type]
        patch_artist=True,
        manage_ticks=False,
        showcaps=False,
        boxprops={"facecolor": (colour, 0.6), "edgecolor": "none"},
        whiskerprops={"color": colour},
        medianprops={"color": style.INK},
    )


def _row_height(labels: list[str]) -> float:
    return 0.3 + 0.14 * max((label.count("\n") for label in labels), default=0)
