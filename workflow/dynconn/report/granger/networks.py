"""Networks of regions, as a graph and as matrices."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch

from dynconn.report import style
from dynconn.report.granger.results import METHODS, TESTED, GrangerResults

MOST_ARROWS, _MOST_NODES, _LONGEST_NAME = 120, 64, 24


def links_figure(results: GrangerResults) -> Figure:
    directed, lagged = results.directed(), results.one_way_only()
    links = results.linked().assign(source=lambda t: t["a"], target=lambda t: t["b"], style="-")
    links.loc[directed.index, ["source", "target"]] = directed[["source", "target"]]
    links = links.assign(
        net=links["partial_correlation"],
        share=links["partial_correlation"].abs() / links["partial_correlation"].abs().max(),
        head=links["direction"] != "unknown",
    )
    return _graph(results, pd.concat([links, lagged.assign(share=0.3, head=True, style="--")]))


def graph_figure(results: GrangerResults) -> Figure:
    edges = results.leading()[: None if results.method in TESTED else len(results.regions)]
    shares = edges["weight"] / edges["weight"].max()
    return _graph(results, edges.assign(share=shares, head=True, style="-"))


def _graph(results: GrangerResults, edges: pd.DataFrame) -> Figure:
    """Regions on a ring: the first half down the left, and the second down the right."""
    edges, planted, names = edges[:MOST_ARROWS], results.planted_edges, results.regions
    while len(ends := set(edges["source"]) | set(edges["target"])) > _MOST_NODES:
        edges = edges[:-1]
    names = names if len(names) <= _MOST_NODES else [name for name in names if name in ends]
    figure, axes = style.new_figure(5.4, 5.6)
    places = _ring(axes, names)
    for edge in edges[::-1].itertuples():
        colour, pair = style.RED if edge.net > 0 else style.BLUE, (edge.source, edge.target)
        if planted is not None and not planted & {pair, pair if edge.head else pair[::-1]}:
            colour = style.INK
        _arrow(axes, places[edge.source], places[edge.target], colour, edge)
    keys = {"Positive": style.RED, "Negative": style.BLUE}
    keys |= {"Not planted": style.INK} if planted is not None else {}
    handles = [Line2D([], [], color=colour, label=label) for label, colour in keys.items()]
    figure.legend(handles=handles, loc="outside lower center", ncols=3)
    return figure


def partial_figure(results: GrangerResults) -> Figure:
    links = results.links.rename(columns={"a": "source", "b": "target"})
    halves = (_square(links, c, results.regions) for c in ("partial_correlation", "significant"))
    values, marks = (np.fmax(half, half.T) for half in halves)
    figure, axes = _matrix(values, "", "Partial correlation", width=4.6)
    reach = np.nanmax(np.abs(values))
    axes.images[0].set(cmap=style.DIVERGING, clim=(-reach, reach))
    axes.set(xlabel="Region", ylabel="Region")
    _dot(axes, marks)
    return figure


def region_key(names: list[str]) -> str:
    """For a caption; empty where the names end in their numbers."""
    numbered = list(enumerate(names, start=1))
    if len(names) > _MOST_NODES or all(name.endswith(str(number)) for number, name in numbered):
        return ""
    return f" The regions: {'; '.join(f'{number} {name}' for number, name in numbered)}."


def matrix_figure(results: GrangerResults, method: str) -> Figure:
    edges, names = results.edges[results.edges["method"] == method], results.regions
    figure, axes = _matrix(_square(edges, "weight", names), METHODS[method], "Weight")
    _dot(axes, _square(edges, "significant", names))
    return figure


def _dot(axes: Axes, marks: np.ndarray) -> None:
    rows, columns = np.nonzero(marks == 1)
    size = min(14, 5000 / len(marks) ** 2)
    dots: dict[str, Any] = {"color": "white", "edgecolors": style.INK, "linewidths": size / 12}
    axes.scatter(columns + 1, rows + 1, s=size, rasterized=len(rows) > 500, **dots)


def planted_figure(results: GrangerResults) -> Figure:
    edges = pd.DataFrame(results.truth["edges"], columns=["source", "target"]).assign(edge=1.0)
    planted = np.nan_to_num(_square(edges, "edge", results.regions))
    np.fill_diagonal(planted, np.nan)
    return _matrix(planted, "Planted", "Edge (1) or none (0)")[0]


def _square(edges: pd.DataFrame, column: str, names: list[str]) -> np.ndarray:
    table = edges.pivot(index="source", columns="target", values=column)
    return table.reindex(index=names, columns=names).to_numpy(float, copy=True)


def _matrix(
    values: np.ndarray, title: str, label: str, width: float = style.PANEL
) -> tuple[Figure, Axes]:
    figure, axes = style.new_figure(width, width + 0.1)
    low, high = 0.5, len(values) + 0.5
    image = axes.imshow(
        values,
        cmap=style.SEQUENTIAL,
        vmin=0,
        vmax=np.nanmax(values) or 1,
        extent=(low, high, high, low),
        interpolation="none",
    )
    axes.set(title=title, xlabel="To region", ylabel="From region")
    axes.locator_params(integer=True, nbins=6)
    bar = figure.colorbar(image, location="bottom", shrink=0.7, aspect=30, format="%g")
    bar.set_label(label, size=9)
    bar.ax.locator_params(nbins=3)
    return figure, axes


def _ring(axes: Axes, names: list[str]) -> dict[str, np.ndarray]:
    n_left = (len(names) + 1) // 2
    steps = np.r_[np.arange(n_left) + 0.5, -np.arange(len(names) - n_left) - 0.5]
    angles = np.pi / 2 + 2 * np.pi * steps / max(len(names), 1)
    points = np.column_stack([np.cos(angles), np.sin(angles)])
    labels = [n if len(n) <= _LONGEST_NAME else f"{n[: _LONGEST_NAME - 1]}…" for n in names]
    axes.scatter(points[:, 0], points[:, 1], s=22, color=style.GREY, zorder=3)
    for label, angle, (x, y) in zip(labels, np.degrees(angles), points, strict=True):
        turned = {"rotation": angle + 180 * (x < 0), "ha": "right" if x < 0 else "left"}
        axes.text(1.06 * x, 1.06 * y, label, va="center", rotation_mode="anchor", size=9, **turned)
    reach = 1.12 + 0.043 * max(map(len, labels), default=0)
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    axes.set_axis_off()
    return dict(zip(names, points, strict=True))


def _arrow(axes: Axes, start: np.ndarray, stop: np.ndarray, colour: str, edge: Any) -> None:
    # Both directions bend inwards, by different amounts so that neither hides the other.
    turn = start[0] * stop[1] - start[1] * stop[0]
    bend = (1 - np.linalg.norm(stop - start) / 2) * (-0.6 if turn > 0 else 0.9) + 0.05
    arrow = FancyArrowPatch(
        tuple(start),
        tuple(stop),
        connectionstyle=f"arc3,rad={bend}",
        arrowstyle="-|>" if edge.head else "-",
        linestyle=edge.style,
        mutation_scale=10 + 7 * edge.share,
        linewidth=0.4 + 1.6 * edge.share,
        color=colour,
        alpha=0.85 if edge.head else 0.5,
        shrinkA=3,
        shrinkB=4,
    )
    axes.add_artist(arrow).set_in_layout(False)
