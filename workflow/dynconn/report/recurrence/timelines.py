"""Who is in which state when, and how many states there are."""

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, PercentFormatter

from dynconn.methods.recurrence.constants import STABLE
from dynconn.report import style
from dynconn.report.recurrence.results import METRICS, RecurrenceResults
from dynconn.report.words import shortened

MOST_ROWS = 30


def state_colours(n_states: int) -> list:
    if n_states <= 8:
        return [*style.PALETTE, "#5b3a8e"][:n_states]
    return [colormaps["tab20"](index) for index in range(n_states)]


def timeline_figure(results: RecurrenceResults, visits: pd.DataFrame) -> Figure:
    runs, colours = results.recordings[:MOST_ROWS], state_colours(results.n_states)
    longest = max(run["duration"] for run in runs)
    unit, seconds = ("s", 1) if longest < 900 else ("min", 60)
    blocks = condition_blocks(results)
    names = blocks["condition"].unique()
    greys = dict(zip(names, colormaps["Greys"](np.linspace(0.95, 0.2, len(names))), strict=True))
    figure, axes = style.new_figure(style.WIDE, 1.3 + (0.26 + 0.1 * bool(greys)) * len(runs))
    for row, run in enumerate(runs):
        for state, colour in enumerate(colours, start=1):
            spans = _spans(visits[visits["state"] == state], run, seconds)
            axes.broken_barh(spans, (row - 0.3, 0.6), color=colour, linewidth=0)
        for condition, grey in greys.items():
            spans = _spans(blocks[blocks["condition"] == condition], run, seconds)
            axes.broken_barh(spans, (row + 0.33, 0.16), color=grey, linewidth=0)
    labels = [shortened(_label(run), 24) for run in runs]
    axes.set_yticks(range(len(runs)), labels)
    axes.set(xlabel=f"Time ({unit})", xlim=(0, longest / seconds), ylim=(len(runs) - 0.4, -0.5))
    axes.tick_params(left=False)
    axes.spines["left"].set_visible(False)
    keys = [Patch(color=own, label=f"State {n}") for n, own in enumerate(colours, start=1)]
    keys += [Patch(color=grey, label=shortened(name, 16)) for name, grey in greys.items()]
    figure.legend(handles=keys, loc="outside upper right", ncols=min(len(keys), 4))
    return figure


def condition_blocks(results: RecurrenceResults) -> pd.DataFrame:
    """The planted visits, or else the runs of one condition in recordings that have several."""
    if len(results.planted):
        return results.planted.sort_values("condition")
    windows, keys = results.windows, ["subject", "recording", "condition"]
    labels = windows[keys].astype(object).fillna("")
    numbers = (labels != labels.shift()).any(axis=1).cumsum()
    runs = windows.groupby(numbers).agg(dict.fromkeys([*keys, "start"], "first") | {"stop": "last"})
    return runs[runs.duplicated(keys[:2], keep=False)].dropna(subset="condition")


def _label(run: dict) -> str:
    named = run["subject"] in run["recording"].replace("-", "_").split("_")
    return run["recording"] if named else f"{run['subject']}, {run['recording']}"


def _spans(rows: pd.DataFrame, run: dict, seconds: float) -> list[tuple[float, float]]:
    own = rows[(rows["subject"] == run["subject"]) & (rows["recording"] == run["recording"])]
    return list(zip(own["start"] / seconds, (own["stop"] - own["start"]) / seconds, strict=True))


def selection_figure(results: RecurrenceResults) -> Figure:
    figure, pair = style.new_figure(style.WIDE, 2.4, 1, 2)
    labels = {
        "gain": "Held-out gain\n(log-likelihood a window)",
        "stability": "Agreement of halves (κ)",
    }
    for axes, (column, label) in zip(pair, labels.items(), strict=True):
        sns.lineplot(results.selection, x="n_states", y=column, marker="o", ax=axes)
        axes.plot(results.n_states, getattr(results.chosen, column), "o", color=style.RED, ms=9)
        axes.set(xlabel="States", ylabel=label)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    pair[1].axhline(STABLE, color=style.GREY, linewidth=0.9)
    pair[1].set_ylim(-0.2, 1.05)
    return figure


def dynamics_figure(results: RecurrenceResults) -> Figure:
    rows = results.dynamics
    varying = [own for own in ("group", "condition", "session") if rows[own].nunique() > 1]
    cells = rows[varying].astype(object).fillna("none").agg(", ".join, axis=1) if varying else None
    figure, grid = style.new_figure(style.WIDE, 5.4, len(METRICS), sharex=True)
    shared = {"data": rows, "x": "state", "hue": cells}
    if cells is not None:
        shared["palette"] = sns.color_palette("mako", cells.nunique() + 1)[1:][::-1]
    for axes, (column, label) in zip(grid, METRICS.items(), strict=True):
        first = axes is grid[0] and cells is not None
        sns.barplot(**shared, y=column, errorbar=None, alpha=0.45, legend=False, ax=axes)
        sns.stripplot(**shared, y=column, dodge=True, jitter=False, size=3.5, legend=first, ax=axes)
        axes.set(xlabel="State", ylabel=label)
    if legend := grid[0].get_legend():
        names = [shortened(own.get_text(), 28) for own in legend.get_texts()]
        figure.legend(
            legend.legend_handles, names, loc="outside upper right", ncols=2, markerscale=2
        )
        legend.remove()
    grid[0].yaxis.set_major_formatter(PercentFormatter(1))
    figure.align_ylabels()
    return figure


def probability_figure(results: RecurrenceResults) -> Figure:
    counts = results.probabilities.pivot_table("count", "state", "next_state", "sum")
    side = min(1.6 + 0.5 * results.n_states, style.WIDE)
    figure, axes = style.new_figure(side, side)
    shares = 100 * counts.div(counts.sum(axis=1), axis=0)
    sns.heatmap(shares, annot=True, fmt=".1f", cmap="Blues", cbar=False, square=True, ax=axes)
    axes.set(xlabel="State in the next window", ylabel="State")
    axes.tick_params(length=0, rotation=0)
    return figure
