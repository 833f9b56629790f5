"""Plain SVG shapes. Matplotlib takes longer for one figure than a subject's whole page may."""

import base64
import io
from collections.abc import Sequence

import numpy as np
from markupsafe import escape
from matplotlib import colormaps
from matplotlib.image import imsave

from dynconn.report.section import Drawing
from dynconn.report.style import INK

Box = tuple[float, float, float, float]
"""Left, top, width and height, in pixels."""


class Canvas:
    def __init__(self, width: int, height: int, font_size: int = 12) -> None:
        self._size, self._font_size = (width, height), font_size
        self._parts: list[str] = []

    def add(self, tag: str, content: str = "", **attributes: object) -> None:
        pairs = (
            f'{name.replace("_", "-")}="{round(value, 1) if isinstance(value, float) else value}"'
            for name, value in attributes.items()
        )
        self._parts.append(f"<{tag} {' '.join(pairs)}>{escape(content)}</{tag}>")

    def text(self, x: float, y: float, text: str, anchor: str = "start", **more: object) -> None:
        """`y` is the middle of the letters."""
        printable = "".join(letter for letter in text if letter.isprintable())
        self.add("text", printable, x=x, y=y, dy=".35em", text_anchor=anchor, **more)

    def line(
        self,
        x: Sequence[float] | np.ndarray,
        y: Sequence[float] | np.ndarray,
        colour: str,
        **more: object,
    ) -> None:
        """A `fill` makes it an area."""
        tenths = np.round(10 * np.column_stack([x, y])).astype(int)
        steps = np.diff(tenths, axis=0, prepend=0).ravel()  # Short, as they are small.
        style = {"fill": "none", "stroke_width": 10, "stroke_linejoin": "round"} | more
        path = "m" + " ".join(map(str, steps.tolist())).replace(" -", "-")
        self.add("path", "", d=path, stroke=colour, transform="scale(.1)", **style)

    def box(self, box: Box, colour: str) -> None:
        self.add("rect", x=box[0], y=box[1], width=box[2], height=box[3], fill=colour)

    def image(self, box: Box, values: np.ndarray, colours: str, **more: object) -> None:
        """`values` run from 0 to 1."""
        stream = io.BytesIO()
        pixels = colormaps[colours](np.clip(values, 0, 1), bytes=True)
        imsave(stream, pixels, format="png", metadata={"Software": ""})
        source = "data:image/png;base64," + base64.b64encode(stream.getvalue()).decode()
        place = dict(zip(("x", "y", "width", "height"), box, strict=True))
        self.add("image", "", href=source, preserveAspectRatio="none", **place, **more)

    def drawing(self, name: str) -> Drawing:
        width, height = self._size
        opening = (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
            f'viewBox="0 0 {width} {height}" font-family="sans-serif" '
            f'font-size="{self._font_size}" fill="{INK}">'
        )
        return Drawing(name, opening + "".join(self._parts) + "</svg>", width, height)
