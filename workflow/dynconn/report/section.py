"""A section of a page, built as plain data. The page's template escapes and renders it."""

import base64
import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import pandas as pd

from dynconn.report import words

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Column = str | tuple[str, Callable[[Any], str]]
"""A column's heading, alone or with a function that formats its cells."""
_MOST_ROWS = 200


class Drawing(NamedTuple):
    name: str
    svg: str
    width: int
    height: int

    def record(self) -> dict[str, Any]:
        data = base64.b64encode(self.svg.encode()).decode()
        return {"name": self.name, "data": data, "width": self.width, "height": self.height}


class Section:
    """Blocks appear in the order in which they are added, below the finding."""

    def __init__(self, name: str, title: str, finding: str, figures: Path | None = None) -> None:
        self._folder, self._n_figures = figures, 0
        self._blocks: list[dict[str, Any]] = []
        self.record: dict[str, Any] = {"name": name, "title": title, "finding": finding}
        self.record |= {"blocks": self._blocks, "methods": ""}
        if figures:
            figures.mkdir(parents=True, exist_ok=True)

    def heading(self, text: str) -> None:
        self._blocks.append({"kind": "heading", "text": text})

    def text(self, text: str) -> None:
        self._blocks.append({"kind": "text", "text": text})

    def caveat(self, text: str) -> None:
        """A limit that the reader must know to read the result rightly."""
        self._blocks.append({"kind": "caveat", "text": text})

    def facts(self, facts: Mapping[str, str]) -> None:
        """A few labelled statements."""
        self._blocks.append({"kind": "facts", "pairs": list(facts.items())})

    def figure(self, name: str, figure: "Figure", caption: str) -> None:
        """A figure as wide as the page."""
        self._blocks.append(
            {"kind": "figure", "images": [self._save(name, figure)], "caption": caption}
        )

    def gallery(self, name: str, figures: Iterable["Figure"], caption: str) -> None:
        """Small figures with one caption, in rows that wrap on a narrow screen."""
        images = [self._save(name, figure) for figure in figures]
        self._blocks.append({"kind": "gallery", "images": images, "caption": caption})

    def drawings(self, drawings: Sequence[Drawing], caption: str) -> None:
        """As `figure` or `gallery`, for ready SVG that needs no file of its own."""
        kind = "figure" if len(drawings) == 1 else "gallery"
        images = [own.record() for own in drawings]
        self._blocks.append({"kind": kind, "images": images, "caption": caption})

    def cards(self, cards: Sequence[tuple[Drawing, str, str, str | None]], caption: str) -> None:
        """Drawings, each with a title, a text, and perhaps a line to copy."""
        if cards:
            records = [(drawing.record(), *texts) for drawing, *texts in cards]
            self._blocks.append({"kind": "cards", "cards": records, "caption": caption})

    def lines(self, lines: Sequence[tuple[str, str | None]]) -> None:
        """Statements, each perhaps with a line to copy."""
        if lines:
            self._blocks.append({"kind": "lines", "lines": lines})

    def table(self, rows: pd.DataFrame, columns: Mapping[str, Column], caption: str) -> None:
        """The named columns of `rows`; nothing if there are no rows. Long tables are cut short."""
        if len(rows) > _MOST_ROWS:
            caption += f" The first {_MOST_ROWS} of {len(rows):,} rows."
        if len(rows):
            self._blocks.append(_table(rows.head(_MOST_ROWS), columns, caption))

    def shaded_table(
        self,
        rows: pd.DataFrame,
        columns: Mapping[str, Column],
        caption: str,
        shades: pd.DataFrame,
        links: Sequence[str | None],
    ) -> None:
        """All rows, with cells as red as `shades` (0 to 1) and a link in each row's first cell."""
        if len(rows):
            depths = shades.reindex(columns=list(columns)).fillna(0).round(2).to_numpy().tolist()
            self._blocks.append(_table(rows, columns, caption) | {"shades": depths, "links": links})

    def leading_table(
        self, rows: pd.DataFrame, columns: Mapping[str, Column], caption: str, rivals: str
    ) -> None:
        """The `primary` rows, and the others folded under the summary `rivals`."""
        self.table(rows[rows["primary"]], columns, caption)
        with self.folded(rivals, when=bool(rows["primary"].any())):
            self.table(rows[~rows["primary"]], columns, caption)

    @contextmanager
    def folded(self, summary: str, when: bool = True) -> Iterator[None]:
        """Blocks added inside stay closed until the reader opens them, or prints the page."""
        if not when:
            yield
            return
        outer, self._blocks = self._blocks, []
        yield
        if self._blocks:
            outer.append({"kind": "folded", "text": summary, "blocks": self._blocks})
        self._blocks = outer

    def methods(self, text: str) -> None:
        """This section's part of the methods. The works that it cites stand in `works.py`."""
        self.record["methods"] = text

    def write(self, path: Path) -> None:
        path.write_text(json.dumps(self.record, ensure_ascii=False), encoding="utf-8")

    def _save(self, name: str, figure: "Figure") -> dict[str, Any]:
        assert self._folder, "A section with figures needs a folder for them."
        self._n_figures += 1
        stem = re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-")[:60]
        path = self._folder / f"{self._n_figures:02d}-{stem}.svg"
        figure.savefig(path, metadata={"Date": None})
        width, height = (round(100 * inches) for inches in figure.get_size_inches())
        return Drawing(name, path.read_text(encoding="utf-8"), width, height).record()


def _table(rows: pd.DataFrame, columns: Mapping[str, Column], caption: str) -> dict[str, Any]:
    specs = [(spec, _cell) if isinstance(spec, str) else spec for spec in columns.values()]
    cells = [
        [
            "–" if pd.isna(value) else show(value)
            for value, (_, show) in zip(row, specs, strict=True)
        ]
        for row in rows[list(columns)].itertuples(index=False)
    ]
    numeric = [rows[name].dtype.kind in "iuf" for name in columns]
    table = {"header": [heading for heading, _ in specs], "numeric": numeric, "rows": cells}
    return {"kind": "table", "caption": caption} | table


def _cell(value: Any) -> str:
    if pd.api.types.is_bool(value):
        return "yes" if value else "no"
    return words.number(value) if pd.api.types.is_float(value) else str(value)
