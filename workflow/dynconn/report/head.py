"""Networks drawn on a head, or regions on a brain, seen from above with the nose up."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Circle, Ellipse
from matplotlib.patheffects import withStroke

from dynconn.methods.head.parcellation import in_words, on_cortex
from dynconn.report.cortex import brain_from_above
from dynconn.report.style import BLUE, GREY, INK, RED

# The head's centre in head coordinates, whose origin lies between the ears.
_CENTRE = np.array([0.0, 0.012, 0.04])
_RADIUS = 0.095
_BRAIN_CENTRE, _BRAIN_RADIUS = np.array([0.0, -19.0]), 80.0  # In MNI millimetres.


def head_layout(positions: np.ndarray) -> np.ndarray:
    """Channel × 2 places in the unit disc; a ring where the positions are unknown."""
    if not np.isfinite(positions).all():
        angles = 2 * np.pi * np.arange(len(positions)) / len(positions)
        return 0.95 * np.column_stack([np.sin(angles), np.cos(angles)])
    if on_cortex(positions):
        return (positions[:, :2] - _BRAIN_CENTRE) / _BRAIN_RADIUS
    x, y, z = (positions - _CENTRE).T
    polar, azimuth = np.arctan2(np.hypot(x, y), z), np.arctan2(y, x)
    # A bipolar pair across the head, such as FT9-FT10, has its midpoint inside it.
    inside = (z < 0) & (np.hypot(x, y) < _RADIUS / 2)
    polar = np.where(inside, np.hypot(x, y) / _RADIUS, polar)
    radius = 0.93 * polar / max(polar.max(), np.pi / 2)
    return radius[:, None] * np.column_stack([np.cos(azimuth), np.sin(azimuth)])


def draw_head(axes: Axes, positions: np.ndarray) -> np.ndarray:
    """Draw the outline and the nodes, and return the nodes' places."""
    places = head_layout(positions)
    if on_cortex(positions):
        light, edges = brain_from_above()
        extent = (np.array(edges) - _BRAIN_CENTRE.repeat(2)) / _BRAIN_RADIUS
        axes.imshow(light, "gray", vmin=-0.9, vmax=1.1, extent=tuple(extent), interpolation="none")
    elif np.isfinite(positions).all():
        for side in (-1, 1):
            axes.add_patch(Ellipse((side, 0), 0.14, 0.36, fill=False, color=GREY, zorder=0))
        axes.add_patch(Circle((0, 0), 1, facecolor="white", edgecolor=GREY, zorder=0.5))
        axes.plot([-0.12, 0, 0.12], [0.993, 1.13, 0.993], color=GREY, linewidth=1)
    axes.scatter(places[:, 0], places[:, 1], s=7, color=GREY, linewidths=0, zorder=2)
    axes.set(xlim=(-1.15, 1.15), ylim=(-1.08, 1.16), aspect="equal")
    axes.set_axis_off()
    return places


def draw_network(
    axes: Axes,
    positions: np.ndarray,
    weights: np.ndarray,
    most: int = 60,
    limit: float | None = None,
    faint: bool = False,
) -> np.ndarray:
    """Draw the `most` largest non-zero edges of a symmetric matrix; return the channels' places.

    Positive edges are red and negative ones blue. An edge of size `limit` gets the widest line.
    `faint` is for edges that no test backs.
    """
    places = draw_head(axes, positions)
    first, second = np.nonzero(np.triu(np.nan_to_num(weights), k=1))
    order = np.argsort(np.abs(weights[first, second]), kind="stable")[-most:]
    first, second = first[order], second[order]
    values = weights[first, second]
    sizes = np.minimum(np.abs(values) / (limit or np.abs(values).max(initial=1e-300)), 1)
    lines = LineCollection(
        list(np.stack([places[first], places[second]], axis=1)),
        colors=[RED if value > 0 else BLUE for value in values],
        linewidths=0.3 + 2.4 * sizes**2,
        alpha=0.4 if faint else 0.8,
        linestyles=(0, (2, 1.2)) if faint else "solid",
        zorder=1,
    )
    axes.add_collection(lines, autolim=False)
    return places


def label_channels(axes: Axes, places: np.ndarray, names: Sequence[str]) -> None:
    """Mark and name channels, most important first; a name that would collide is left out."""
    taken: list[np.ndarray] = []
    axes.scatter(places[:, 0], places[:, 1], s=24, color=INK, linewidths=0, zorder=3)
    for place, full in zip(places, names, strict=True):
        name = in_words(full, with_side=False)
        if all(np.any(np.abs(place - other) > (0.065 * len(name) + 0.08, 0.14)) for other in taken):
            taken.append(place)
            halo = [withStroke(linewidth=2.5, foreground="white")]
            room = max(1.15 - 0.033 * len(name), 0)  # Keeps a region's long name in the picture.
            x, size = np.clip(place[0], -room, room), 9 if name == full else 8
            axes.text(x, place[1] + 0.05, name, ha="center", size=size, path_effects=halo)


def label_below(axes: Axes, text: str) -> None:
    axes.text(0.5, -0.02, text, transform=axes.transAxes, ha="center", va="top", size=9)
