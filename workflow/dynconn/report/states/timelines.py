"""Figures over time: waveforms with states, the methods side by side, and their evidence."""

from itertools import product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from dynconn.report import style
from dynconn.report.states.results import LABELS, METHODS, StatesResults, leading


def waveform_figure(results: StatesResults, condition: str) -> Figure:
    figure, (top, bottom) = style.new_figure(style.WIDE, 3.9, 2, sharex=True, height_ratios=(3, 2))
    evidence = results.evidence.sel(condition=condition, measure=results.measure)
    times, waveforms = evidence["epoch_time"].to_numpy(), evidence["waveform"].to_numpy()
    largest = np.ptp(results.evidence["waveform"].to_numpy(), axis=2).max(axis=0).argmax()
    top.plot(times, waveforms.T, color=style.GREY, linewidth=0.5, alpha=0.45, rasterized=True)
    top.plot(times, waveforms[largest], color=style.INK, label=results.channels[largest])
    bottom.plot(evidence["time"], evidence["strength"], color=style.BLUE)
    for state in leading(results.states, condition).itertuples():
        for axes in (top, bottom):
            colour = style.PALETTE[(state.state - 1) % len(style.PALETTE)]
            axes.axvspan(state.start, state.stop, color=colour, alpha=0.16, linewidth=0)
        middle = (state.start + state.stop) / 2
        top.text(
            middle,
            0.98,
            state.state,
            transform=top.get_xaxis_transform(),
            ha="center",
            va="top",
            weight="bold",
        )
    _draw_truth(top, results, condition)
    _draw_truth(bottom, results, condition)
    # All conditions share their scales, so that they can be compared by eye.
    top.set_ylim(_padded(results.evidence["waveform"].to_numpy(), above=0.2))
    bottom.set_ylim(_padded(results.evidence["strength"].sel(measure=results.measure).to_numpy()))
    unit = results.evidence["waveform"].attrs["units"]
    top.set(ylabel=f"{'Potential' if unit == 'µV' else 'CSD'} ({unit})", xlim=(times[0], times[-1]))
    top.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0)
    bottom.set(xlabel="Time (s)", ylabel=f"Mean {LABELS[results.measure].split()[-1]}")
    return figure


def comparison_figure(results: StatesResults, condition: str) -> Figure:
    rows = list(product(results.settings.measures, results.settings.methods))
    figure, axes = style.new_figure(style.WIDE, 1.2 + 0.24 * len(rows))
    points = results.change_points[results.change_points["condition"] == condition]
    for height, (measure, method) in enumerate(rows):
        own = points[(points["measure"] == measure) & (points["method"] == method)]
        colour = style.PALETTE[results.settings.measures.index(measure)]
        faces = [colour if significant else "white" for significant in own["significant"]]
        axes.axhline(height, color=style.PALE, linewidth=1, zorder=0)
        axes.scatter(own["time"], [height] * len(own), 42, faces, edgecolors=colour, zorder=3)
    _draw_truth(axes, results, condition)
    labels = [f"{LABELS[measure]} · {METHODS[method].lower()}" for measure, method in rows]
    axes.set_yticks(range(len(rows)), labels)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    times = results.evidence["time"].to_numpy()
    axes.set(title=condition, xlabel="Time (s)", xlim=times[[0, -1]], ylim=(len(rows) - 0.4, -0.6))
    marks = [
        Line2D(
            [], [], marker="o", linestyle="", color=style.GREY, markerfacecolor=face, label=label
        )
        for face, label in ((style.GREY, "Significant"), ("white", "Not significant"))
    ]
    figure.legend(
        handles=marks + axes.get_legend_handles_labels()[0], loc="outside lower right", ncols=3
    )
    return figure


def similarity_figure(results: StatesResults, condition: str) -> Figure:
    figure, axes = style.new_figure(style.PANEL, 2.6)
    matrix = results.evidence["similarity"].sel(condition=condition, measure=results.measure)
    span = tuple(matrix["time"].to_numpy()[[0, -1]])
    image = axes.imshow(matrix, style.SEQUENTIAL, origin="lower", extent=span * 2, aspect="auto")
    for time in _candidates(results, condition, "similarity"):
        axes.axvline(time, color="white", linewidth=0.8)
        axes.axhline(time, color="white", linewidth=0.8)
    figure.colorbar(image, label="Similarity", shrink=0.85)
    axes.set(title=condition, xlabel="Time (s)", ylabel="Time (s)")
    return figure


def votes_figure(results: StatesResults, condition: str) -> Figure:
    figure, axes = style.new_figure(style.PANEL, 2.2)
    votes = 100 * results.evidence["votes"].sel(condition=condition, measure=results.measure)
    axes.fill_between(votes["time"], votes, step="mid", color=style.BLUE, linewidth=0)
    peaks = votes.sel(time=_candidates(results, condition, "subspace"), method="nearest")
    top = max(float(votes.max()), 1.0)
    axes.scatter(peaks["time"], peaks + 0.06 * top, marker="v", s=18, color=style.INK)
    _draw_truth(axes, results, condition)
    axes.set(
        title=condition, xlabel="Time (s)", ylabel="Votes (% of samples)", ylim=(0, 1.15 * top)
    )
    return figure


def matching_figure(results: StatesResults, condition: str) -> Figure:
    figure, (top, bottom) = style.new_figure(style.PANEL, 3.0, 2, sharex=True, height_ratios=(3, 2))
    evidence = 100 * results.evidence[["matching", "support"]].sel(measure=results.measure)
    own = evidence.sel(condition=condition)
    top.plot(own["time"], own["matching"], color=style.BLUE)
    span = max(100 - float(evidence["matching"].min()), 1.0)
    dips = own["matching"].sel(time=_candidates(results, condition, "innovation"), method="nearest")
    top.scatter(dips["time"], dips - 0.1 * span, marker="^", s=18, color=style.INK)
    bottom.fill_between(own["time"], own["support"], step="mid", color=style.SKY, linewidth=0)
    for axes in (top, bottom):
        _draw_truth(axes, results, condition)
    top.set(title=condition, ylabel="Matching (%)", ylim=(100 - 1.2 * span, 100 + 0.05 * span))
    largest = max(float(evidence["support"].max()), 1.0)
    bottom.set(xlabel="Time (s)", ylabel="Support (%)", ylim=(0, 1.1 * largest))
    figure.align_ylabels()
    return figure


def _candidates(results: StatesResults, condition: str, method: str) -> np.ndarray:
    points = results.change_points
    own = points[["condition", "measure", "method"]] == [condition, results.measure, method]
    return points.loc[own.all(axis=1), "time"].to_numpy(float)


def _draw_truth(axes: Axes, results: StatesResults, condition: str) -> None:
    for index, time in enumerate(results.planted("boundaries", condition)):
        axes.axvline(time, label=None if index else "Planted change", **style.TRUTH)


def _padded(values: np.ndarray, above: float = 0.08) -> tuple[float, float]:
    span = np.ptp(values) or 1.0
    return values.min() - 0.08 * span, values.max() + above * span
