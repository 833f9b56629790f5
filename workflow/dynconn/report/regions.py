"""Networks between cortical regions as a circle by lobe, and a value per region on the cortex."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch, Wedge
from matplotlib.path import Path
from scipy.spatial import KDTree

from dynconn.methods.head.parcellation import (
    LOBES,
    MEDIAL_WALL,
    in_words,
    region_lobes,
    template_labels,
)
from dynconn.report import style
from dynconn.report.cortex import cortex_figure
from dynconn.report.section import Section

MOST_EDGES, UNTESTED_EDGES, _MOST_NAMED = 60, 15, 100
_LOBE_COLOURS = dict(zip(LOBES, (style.SKY, *style.PALETTE[1:4], style.YELLOW), strict=True))
_SMALLEST_DECIBELS, _GAP_DEGREES = 1.0, 4


def edge_mask(names: list[str], edges: pd.DataFrame) -> np.ndarray:
    """Region × region: whether a row of `source` and `target` joins the two."""
    mask = np.zeros((len(names), len(names)), bool)
    mask[tuple([names.index(name) for name in edges[end]] for end in ("source", "target"))] = True
    return mask | mask.T


def region_figures(
    section: Section,
    title: str,
    names: list[str],
    centres: np.ndarray,
    change: np.ndarray,
    significant: np.ndarray,
    decibels: np.ndarray,
) -> None:
    """One change of a region × region network, and the change of power that went with it."""
    tested = bool(significant.any())
    figure = circle_figure(names, centres, change * significant if tested else change, tested)
    which = f"The significant edges, at most {MOST_EDGES}"
    if not tested:
        which = f"No single edge is significant; these {UNTESTED_EDGES} change most"
    section.figure(
        f"regions {title}",
        figure,
        f"{title}. {which}. Red is stronger and blue weaker. Neighbouring regions share much of "
        "their signal, so a bundle of edges stands for one pair of places.",
    )
    if np.isfinite(decibels).all():
        section.figure(
            f"region power {title}",
            region_map(names, centres, decibels, "Power by region"),
            "The change of each region's power that goes with it, not thresholded by any test.",
        )


def circle_figure(
    names: list[str], centres: np.ndarray, weights: np.ndarray, tested: bool
) -> Figure:
    """The left hemisphere on the left, each from the frontal lobe down to the occipital."""
    figure, axes = style.new_figure(style.WIDE, 5.6)
    lobes = region_lobes(names, centres)
    degrees, width = _angles(centres, lobes)
    first, second = np.nonzero(np.triu(np.nan_to_num(weights), k=1))
    values = weights[first, second]
    shown = np.argsort(np.abs(values), kind="stable")[-(MOST_EDGES if tested else UNTESTED_EDGES) :]
    ends = 0.95 * np.column_stack([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
    for a, b, value in zip(first[shown], second[shown], values[shown], strict=True):
        bend = Path([ends[a], (ends[a] + ends[b]) / 6, ends[b]], [Path.MOVETO, *[Path.CURVE3] * 2])
        line = {"linestyle": "solid" if tested else (0, (2, 1.2)), "alpha": 0.7 if tested else 0.4}
        line["linewidth"] = 0.3 + 2.6 * (value / np.abs(values).max()) ** 2
        colour = style.RED if value > 0 else style.BLUE
        axes.add_patch(PathPatch(bend, fill=False, color=colour, **line))
    joined = {*first[shown], *second[shown]}
    for node, (angle, lobe) in enumerate(zip(degrees, lobes, strict=True)):
        arc, label = (angle - width / 2, angle + width / 2), lobe not in lobes[:node] and lobe
        axes.add_patch(
            Wedge((0, 0), 1, *arc, width=0.05, fc=_LOBE_COLOURS[lobe], ec="w", label=label or None)
        )
        if node in joined or len(names) <= _MOST_NAMED:
            _name(axes, in_words(names[node], with_side=False)[:28], angle, node in joined)
    for x, side, edge in ((-1.8, "Left", "left"), (1.8, "Right", "right")):
        axes.text(x, 1.5, side, ha=edge, weight="bold")
    axes.set(xlim=(-1.8, 1.8), ylim=(-1.55, 1.7), aspect="equal")
    axes.set_axis_off()
    figure.legend(loc="outside lower center", ncols=len(LOBES), handlelength=1, columnspacing=1.2)
    return figure


def region_map(names: list[str], centres: np.ndarray, decibels: np.ndarray, title: str) -> Figure:
    """In the built-in atlas's own borders; for another, each vertex takes the nearest centre."""
    points, labels = template_labels(coarse=set(names) <= set(template_labels(coarse=True)[1]))
    if set(names) <= set(labels):
        by_name = dict(zip(names, decibels, strict=True))
        values = np.array([by_name.get(label, 0) for label in labels])
    else:
        values = decibels[KDTree(centres).query(points)[1]]
        values[np.char.startswith(labels, MEDIAL_WALL)] = 0
    limit = max(float(np.abs(decibels).max()), _SMALLEST_DECIBELS)
    return cortex_figure(points, values, title, "Change (dB)", True, limit, 0, signed=True)


def _angles(centres: np.ndarray, lobes: list[str]) -> tuple[np.ndarray, float]:
    """Each region's angle in degrees, and the width that all have."""
    right = centres[:, 0] > 0
    width = (180 - 2 * _GAP_DEGREES) / max(right.sum(), (~right).sum())
    order = np.lexsort((-centres[:, 1], np.array([LOBES.index(lobe) for lobe in lobes])))
    degrees = np.zeros(len(centres))
    for own, turn in ((order[right[order]], -1), (order[~right[order]], 1)):
        degrees[own] = 90 + turn * (_GAP_DEGREES + width * (np.arange(len(own)) + 0.5))
    return degrees, width


def _name(axes: Axes, name: str, degrees: float, bold: bool) -> None:
    left = degrees > 90
    axes.text(
        1.03 * np.cos(np.radians(degrees)),
        1.03 * np.sin(np.radians(degrees)),
        name,
        rotation=degrees - 180 * left,
        rotation_mode="anchor",
        ha="right" if left else "left",
        va="center",
        size=7.5,
        color=style.INK if bold else style.GREY,
    )
