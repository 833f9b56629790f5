"""Bad channels and independent components on the head."""

from typing import Any

import numpy as np

from dynconn.report.head import head_layout
from dynconn.report.section import Drawing
from dynconn.report.style import BLUE, DIVERGING, GREY, INK, PALE, RED
from dynconn.report.subject.canvas import Canvas
from dynconn.report.words import number

_GRID = 20
_HIGHEST_FREQUENCY = 80
_FEWEST_FOR_MAP = 4


def channels(views: dict[str, Any], replaced: set[str], marked: set[str]) -> Drawing:
    """The `replaced` in red, and others that are `marked` in blue."""
    canvas, names = Canvas(290, 270), views["channels"]
    points = _head(canvas, _places(views), 145, 142, 120, bool(views["positions"]))
    for name, (x, y) in sorted(zip(names, points, strict=True), key=lambda p: p[0] in marked):
        colour = RED if name in replaced else BLUE if name in marked else GREY
        canvas.add("circle", cx=x, cy=y, r=2.5 if colour == GREY else 5, fill=colour)
        if colour != GREY or len(names) <= 21:
            canvas.text(x, y - 12, name, "middle", fill=colour, font_size=11)
    return canvas.drawing("The electrodes, with the bad ones marked")


def components(views: dict[str, Any]) -> list[Drawing]:
    """Each one's map beside its spectrum."""
    places, drawings = _places(views), []
    maps = np.array([own["map"] for own in views["components"]])
    images = _spread_out(places, maps) if len(views["positions"]) >= _FEWEST_FOR_MAP else None
    for index, own in enumerate(views["components"]):
        canvas = Canvas(260, 112, 11)
        if images is not None:
            clip = "clip-path: circle(50%)"
            canvas.image((5, 11, 96, 96), 0.5 + images[index] / 2, DIVERGING, style=clip)
        points = _head(canvas, places, 53, 59, 48, images is not None)
        for (x, y), value in zip(points, maps[index], strict=True) if images is None else ():
            canvas.add("circle", cx=x, cy=y, r=1 + 4 * abs(value), fill=RED if value > 0 else BLUE)
        _spectrum(canvas, own["spectrum"], RED if own["removed"] else BLUE)
        drawings.append(canvas.drawing(f"Map and spectrum of {own['name']}"))
    return drawings


def _places(views: dict[str, Any]) -> np.ndarray:
    unknown = np.full((len(views["channels"]), 3), np.nan)
    return head_layout(np.array(views["positions"]) if views["positions"] else unknown)


def _head(
    canvas: Canvas, places: np.ndarray, x: int, y: int, radius: int, outline: bool
) -> list[list[float]]:
    if outline:
        canvas.add("circle", cx=x, cy=y, r=radius, fill="none", stroke=GREY)
        nose = radius * np.array([[-0.12, 0, 0.12], [-0.993, -1.13, -0.993]])
        canvas.line(x + nose[0], y + nose[1], GREY)
    return ([x, y] + radius * places * [1, -1]).tolist()


def _spread_out(places: np.ndarray, maps: np.ndarray) -> np.ndarray:
    """Map × row × column, by radial basis functions."""
    from scipy.interpolate import RBFInterpolator  # Slow to import, and only components need it.

    axis = (np.arange(_GRID) + 0.5) * 2 / _GRID - 1
    grid = np.stack(np.meshgrid(axis, -axis), axis=-1).reshape(-1, 2)
    spline = RBFInterpolator(places, maps.T, smoothing=1e-4, kernel="linear")
    return spline(grid).T.reshape(-1, _GRID, _GRID)


def _spectrum(canvas: Canvas, spectrum: dict[str, list[float]], colour: str) -> None:
    left, top, width, height = 120, 12, 128, 78
    hertz, decibels = np.array(spectrum["frequencies"]), np.array(spectrum["median"])
    inside = (hertz <= _HIGHEST_FREQUENCY) & (hertz >= min(1, hertz[-1]))
    hertz, depth = hertz[inside], decibels[inside].max() - decibels[inside]
    for at in range(0, int(hertz[-1]) + 1, 10):
        x = left + width * at / hertz[-1]
        canvas.line([x, x], [top, top + height], PALE)
        if at % 20 == 0 and x < left + width - 22:
            canvas.text(x, top + height + 10, number(at), "middle")
    canvas.text(left + width + 8, top + height + 10, "Hz", "end", fill=INK)
    y = top + height * np.minimum(depth / 40, 1)
    canvas.line(left + width * hertz / hertz[-1], y, colour, stroke_width=13)
