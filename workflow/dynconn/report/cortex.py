"""Maps drawn on nilearn's inflated fsaverage cortex.

Each view is rendered once into a table of the vertex behind each pixel. A map is then a look-up
and one small image, where a surface plot would draw 20,480 polygons per view.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from scipy.spatial import KDTree

from dynconn.methods.head import mesh
from dynconn.methods.head.cortex import SIDES, fsaverage5
from dynconn.report.style import DIVERGING, GREY, INK, PANEL, WIDE, new_figure

ACTIVITY = "YlOrRd"
ROW = (("left", "left medial", "top", "right medial", "right"),)
GRID = (("left", "right"), ("left medial", "right medial"))
"""Layouts of views: one for the page's width, one for a cell of a gallery."""

# The hemispheres shown, and the directions of the picture's right and of its top.
_VIEWS = {
    "left": ((0,), (0, -1, 0), (0, 0, 1)),
    "right": ((1,), (0, 1, 0), (0, 0, 1)),
    "left medial": ((0,), (0, 1, 0), (0, 0, 1)),
    "right medial": ((1,), (0, -1, 0), (0, 0, 1)),
    "top": ((0, 1), (1, 0, 0), (0, 1, 0)),
    "back": ((0, 1), (1, 0, 0), (0, 0, 1)),
}
_PIXELS_PER_MM, _MARGIN, _LABEL_SPACE = 1.1, 4, 34
_RING_ROOM = 9
_FARTHEST_SOURCE_MM = 25


@dataclass(frozen=True)
class _View:
    vertices: np.ndarray
    """The vertex behind each pixel; −1 for none."""
    light: np.ndarray
    places: np.ndarray
    """Each vertex's column and row."""
    facing: np.ndarray
    """How squarely each vertex faces the viewer, up to 1."""


@cache
def _both(kind: str) -> np.ndarray:
    return np.concatenate([fsaverage5(kind, side)[0] for side in SIDES])


@cache
def _view(name: str, surface: str = "infl", zoom: float = 1.0) -> _View:
    shown, right, up = _VIEWS[name]
    left, other = (fsaverage5(surface, side) for side in SIDES)
    apart = [left[0] - [left[0][:, 0].max() + 1, 0, 0], other[0] - [other[0][:, 0].min() - 1, 0, 0]]
    points = np.concatenate(apart) @ np.array([right, up, np.cross(right, up)]).T
    faces = np.concatenate([(left[1], other[1] + len(left[0]))[side] for side in shown])
    facing = mesh.vertex_normals(points, faces)
    facing = facing[:, 2] / np.maximum(np.linalg.norm(facing, axis=1), 1e-12)
    scale = zoom * _PIXELS_PER_MM * (0.75 if name == "top" else 1)
    places = points[:, :2] * [scale, -scale]
    places += _MARGIN - places[faces.ravel()].min(axis=0)
    faces = faces[mesh.face_normals(points, faces)[:, 2] > 0]
    faces = faces[np.argsort(points[faces, 2].sum(axis=1))]
    # Points strewn over each triangle are painted from back to front.
    shares = np.array([(a, b, 9 - a - b) for a in range(10) for b in range(10 - a)]) / 9
    columns, rows = (np.rint(axis[faces] @ shares.T).astype(int) for axis in places.T)
    vertices = np.full((rows.max() + _MARGIN, columns.max() + _MARGIN), -1)
    vertices[rows, columns] = faces[:, shares.argmax(axis=1)]
    light = np.ones(vertices.shape)
    light[rows, columns] = 0.62 + 0.38 * (facing[faces] @ shares.T).clip(0)
    return _View(vertices, np.round(light * 24) / 24, places, facing)


def brain_from_above() -> tuple[np.ndarray, tuple[float, float, float, float]]:
    """The folded brain's brightness, NaN around it, and the picture's edges in MNI x and y."""
    view, pial = _view("top", "pial", 2.2), _both("pial")
    light = np.where(view.vertices < 0, np.nan, view.light)[_MARGIN:-_MARGIN, _MARGIN:-_MARGIN]
    (left, back, _), (right, front, _) = pial.min(axis=0), pial.max(axis=0)
    return light, (left, right, back, front)


def draw_cortex(
    axes: Axes,
    positions: np.ndarray,
    values: np.ndarray,
    limit: float | None = None,
    threshold: float = 0.1,
    marks: np.ndarray | None = None,
    layout: Sequence[Sequence[str]] = ROW,
    spread: float = 0.0,
    signed: bool = False,
) -> ScalarMappable:
    """Draw one value per source; return what a colour bar needs.

    `positions` are MNI millimetres on any mesh. Values under `threshold` × `limit` stay grey, and
    a map that is `signed` or has negative values gets a diverging scale. `marks` are positions to
    ring, such as a planted truth. `spread` widens each source to that radius in millimetres.
    """
    values = np.nan_to_num(values)
    limit = limit or float(np.abs(values).max()) or 1.0
    signed = signed or bool((values < 0).any())
    colours = mpl.colormaps[DIVERGING if signed else ACTIVITY]
    scale = ScalarMappable(Normalize(-limit if signed else 0, limit), colours)
    on_vertices = _on_vertices(positions, values, threshold * limit, spread)
    paint = np.repeat(np.where(_both("sulc") > 0, 0.78, 0.92)[:, None], 3, axis=1)
    shown = np.abs(on_vertices) > threshold * limit
    paint[shown] = np.asarray(colours(scale.norm(on_vertices[shown])))[:, :3]
    picture, corners = _compose(paint, layout)
    axes.imshow(picture, interpolation="none")
    for name, (left, top, bottom) in corners.items():
        middle = left + _view(name).vertices.shape[1] / 2
        axes.text(middle, bottom, name, ha="center", va="top", size=8, color=GREY)
        if marks is not None and len(marks):
            marked = KDTree(_both("white")).query(marks)[1]
            places = _view(name).places[marked[_view(name).facing[marked] > 0.05]] + (left, top)
            for colour, width in (("white", 2.4), (INK, 1.1)):
                axes.scatter(
                    places[:, 0],
                    places[:, 1],
                    s=80,
                    facecolors="none",
                    edgecolors=colour,
                    linewidths=width,
                )
    axes.set_axis_off()
    return scale


def cortex_figure(
    positions: np.ndarray,
    values: np.ndarray,
    title: str,
    label: str,
    wide: bool = False,
    limit: float | None = None,
    threshold: float = 0.1,
    marks: np.ndarray | None = None,
    spread: float = 0.0,
    signed: bool = False,
) -> Figure:
    """A map with a colour bar named `label`: a cell of a gallery, or as wide as the page."""
    figure, axes = new_figure(*((WIDE, 2.15) if wide else (PANEL, 3.55)))
    layout = ROW if wide else GRID
    scale = draw_cortex(axes, positions, values, limit, threshold, marks, layout, spread, signed)
    axes.set_title(title)
    bar = figure.colorbar(
        scale, ax=axes, location="bottom", shrink=0.35 if wide else 0.7, aspect=30, pad=0.02
    )
    bar.set_label(label, size=9)
    return figure


def _on_vertices(
    positions: np.ndarray, values: np.ndarray, least: float, spread: float
) -> np.ndarray:
    distances, nearest = KDTree(positions).query(_both("white"))
    drawn = np.where(distances < _FARTHEST_SOURCE_MM, values[nearest], 0)
    if spread:
        strong = np.flatnonzero(np.abs(values) > least)
        strong = strong[np.argsort(np.abs(values[strong]))]
        tree, half = KDTree(_both("white")), len(drawn) // 2
        sides = tree.query(positions[strong])[1] // half
        for source, side in zip(strong, sides, strict=True):
            around = np.array(tree.query_ball_point(positions[source], spread), int)
            drawn[around[around // half == side]] = values[source]
    return drawn


def _compose(
    paint: np.ndarray, layout: Sequence[Sequence[str]]
) -> tuple[np.ndarray, dict[str, tuple[int, int, int]]]:
    """One picture of all views, with each one's left edge, top edge and place for a label."""
    shapes = [np.array([_view(name).vertices.shape for name in row]) for row in layout]
    heights = [row[:, 0].max() for row in shapes]
    size = (sum(heights) + _LABEL_SPACE * len(layout), max(row[:, 1].sum() for row in shapes), 3)
    picture, corners, row_top = np.full(size, 255, np.uint8), {}, 0
    for row, height in zip(layout, heights, strict=True):
        left = 0
        for name in row:
            view = _view(name)
            rows, columns = view.vertices.shape
            top = row_top + (height - rows) // 2
            lit = paint[view.vertices] * view.light[..., None]
            lit[view.vertices < 0] = 1
            picture[top : top + rows, left : left + columns] = 255 * lit
            corners[name] = (left, top, row_top + height + _RING_ROOM)
            left += columns
        row_top += height + _LABEL_SPACE
    return picture, corners
