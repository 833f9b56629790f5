"""Scores and transitions over time, and what changes at a transition."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dynconn.report import style
from dynconn.report.head import draw_network, label_channels
from dynconn.report.transitions.results import (
    METHODS,
    Change,
    Record,
    TransitionsResults,
    rows_of,
    title_of,
)
from dynconn.report.words import number, shortened

MOST_ROWS, MOST_EDGES = 30, 40
_MOST_POINTS, _MOST_LINES = 1000, 150
_COLOURS = dict(zip(METHODS, style.PALETTE, strict=False))


def overview_figure(results: TransitionsResults) -> Figure:
    records = results.recordings[:MOST_ROWS]
    unit, seconds = _time_unit(max(record["duration"] for record in records))
    figure, axes = style.new_figure(style.WIDE, 0.95 + 0.27 * len(records))
    for row, record in enumerate(records):
        axes.barh(row, record["duration"] / seconds, 0.6, color=style.PALE)
        marks = rows_of(results.annotated, record)["time"].to_numpy(float) / seconds
        axes.vlines(marks, row - 0.42, row + 0.42, color=style.INK, linewidth=1.2)
        found = rows_of(results.transitions, record).query("primary")["time"] / seconds
        axes.plot(found, np.full(len(found), row), "o", color=_COLOURS[results.method], ms=5)
    axes.plot([], "o", color=_COLOURS[results.method], ms=5, label="Found")
    if len(results.annotated):
        axes.plot([], "|", color=style.INK, ms=11, mew=1.2, label=results.marked.capitalize())
    labels = [shortened(f"{record['subject']}, {record['recording']}", 24) for record in records]
    axes.set_yticks(range(len(records)), labels)
    axes.set(xlabel=f"Time ({unit})", ylim=(len(records) - 0.4, -0.6))
    axes.tick_params(left=False)
    axes.spines["left"].set_visible(False)
    figure.legend(loc="outside upper right", ncols=2)
    return figure


def timeline_figure(results: TransitionsResults, index: int, methods: Sequence[str]) -> Figure:
    record, scores = results.recordings[index], results.scores[index]
    unit, seconds = _time_unit(record["duration"])
    figure, grid = style.new_figure(
        style.WIDE, 0.7 + 1.2 * len(methods), len(methods), sharex=True, squeeze=False
    )
    found = rows_of(results.transitions, record)
    marks = rows_of(results.annotated, record)["time"].to_numpy(float)[:_MOST_LINES] / seconds
    for axes, method in zip(grid[:, 0], methods, strict=True):
        own, lag = scores[scores["method"] == method], record["methods"][method]["lag"]
        _curve(axes, (own["time"].to_numpy(float) - lag) / seconds, own, _COLOURS[method])
        hits = found[found["method"] == method]
        axes.plot(hits["time"] / seconds, hits["score"], "o", color=style.INK, ms=4)
        whole = {"transform": axes.get_xaxis_transform()}
        axes.vlines(marks, 0, 1, **style.TRUTH | {"linewidth": 0.8}, **whole)
        spans = [(start / seconds, (stop - start) / seconds) for start, stop in record["bad"]]
        axes.broken_barh(spans[:_MOST_LINES], (0, 1), color=style.PALE, zorder=0, **whole)
        axes.set_ylabel(f"{METHODS[method]}\n({_score_unit(method, record)})", size=9)
    grid[0, 0].set_title(shortened(title_of(record), 55))
    grid[-1, 0].set(xlabel=f"Time ({unit})", xlim=(0, record["duration"] / seconds))
    figure.align_ylabels()
    return figure


def change_figure(record: Record, change: Change) -> Figure:
    figure, axes = style.new_figure(2.6, 3.0)
    places = draw_network(axes, change.positions, change.weights, MOST_EDGES)
    moved = np.argsort(-np.abs(change.weights).sum(axis=1))[:4]
    label_channels(axes, places[moved], [change.channels[index] for index in moved])
    axes.set_title(shortened(title_of(record), 24), loc="center")
    note = f"At {number(change.time, 4)} s; |Δr| up to {np.abs(change.weights).max():.2f}"
    axes.text(0, -1.13, note, ha="center", va="top", size=9)
    return figure


def _curve(axes: Axes, times: np.ndarray, rows: pd.DataFrame, colour: str) -> None:
    """Long curves keep the largest score of each stretch, so that no peak is lost."""
    if len(times):
        starts = np.arange(0, len(times), len(times) // _MOST_POINTS + 1)
        peaks = np.maximum.reduceat(rows["score"].to_numpy(float), starts)
        axes.plot(times[starts], rows["level"].iloc[starts], color=style.GREY, linewidth=0.9)
        axes.plot(times[starts], peaks, color=colour, linewidth=1.2)


def _score_unit(method: str, record: Record) -> str:
    power = "µV²/cm⁴" if record["reference"] == "csd" else "µV²"
    return {"invariant_space": "degrees", "crv": power}.get(method, "× typical")


def _time_unit(duration: float) -> tuple[str, float]:
    return ("s", 1) if duration < 900 else ("min", 60)
