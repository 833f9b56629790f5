"""Waveforms, their electrodes, the held-out errors and the learned atoms."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from dynconn.report import style
from dynconn.report.erp.results import METHODS, ErpResults
from dynconn.report.head import draw_head

COLOURS = {"learned": style.BLUE, "dct": style.ORANGE, "average": style.GREY}
ATOMS_SHOWN = 6


def waveform_figure(results: ErpResults, condition: str) -> Figure:
    figure, axes = style.new_figure(style.PANEL, 3.1)
    arrays, times, methods = results.arrays, results.milliseconds, results.labels("extraction")
    axes.axhline(0, color=style.PALE, linewidth=1, zorder=0)
    axes.axvline(0, color=style.PALE, linewidth=1, zorder=0)
    for rank, name in enumerate(methods):
        own = arrays.sel(condition=condition, extraction=name)
        mean, error = own["mean"].to_numpy(), own["standard_error"].to_numpy()
        width = 1.2 if rank else 2
        axes.plot(times, mean, color=COLOURS[name], linewidth=width, label=METHODS[name])
        if rank == 0:
            band = mean - error, mean + error
            axes.fill_between(times, *band, color=COLOURS[name], alpha=0.18, linewidth=0)
    planted = results.planted.values()
    if condition in results.planted:
        axes.plot(times, results.planted[condition], label="Planted", **style.TRUTH)
    # All conditions share one scale, so that they can be compared by eye.
    reach = arrays["standard_error"].fillna(0)
    shown = np.concatenate([arrays["mean"] - reach, arrays["mean"] + reach, *planted], axis=None)
    margin = 0.05 * (np.nanmax(shown) - np.nanmin(shown)) or 1.0
    axes.set(title=condition, xlabel="Time (ms)", ylabel=f"Amplitude ({results.unit})")
    axes.set(xlim=times[[0, -1]], ylim=(np.nanmin(shown) - margin, np.nanmax(shown) + margin))
    figure.legend(loc="outside lower center", ncols=2, columnspacing=1, handlelength=1.6)
    return figure


def electrodes_figure(results: ErpResults) -> Figure:
    figure, axes = style.new_figure(style.PANEL, 2.7)
    places = draw_head(axes, results.positions)
    response, electrodes = results.arrays["response"].to_numpy(), results.labels("electrode")
    size = min(110, 2600 / len(places))
    dots = axes.scatter(*places.T, size, response, cmap=style.SEQUENTIAL, vmin=0, zorder=4)
    used = [results.channels.index(name) for name in electrodes]
    axes.scatter(
        *places[used].T, 2.2 * size, "none", edgecolors=style.RED, linewidths=1.5, zorder=4
    )
    figure.colorbar(dots, label=f"Response (RMS, {results.unit})", shrink=0.8)
    return figure


def errors_figure(results: ErpResults, condition: str) -> Figure:
    """Each subject's held-out error, relative to that of the plain average."""
    errors = results.held_out.pivot(
        index=["condition", "subject"], columns="method", values="error"
    )
    change = 100 * (errors.div(errors["average"].where(errors["average"] > 0), axis=0) - 1)
    methods = [name for name in results.labels("extraction") if name != "average"]
    figure, axes = style.new_figure(style.PANEL, 1.1 + 0.5 * len(methods))
    for height, name in enumerate(methods):
        own = change.loc[condition, name].to_numpy()
        offsets = np.linspace(-0.25, 0.25, len(own) + 2)[1:-1]
        axes.scatter(own, height + offsets, 14, COLOURS[name], alpha=0.75, linewidths=0)
    axes.axvline(0, color=style.INK, linewidth=1)
    low, high = np.nanmin([*change.min(), -1]), np.nanmax([*change.max(), 1])
    axes.set_xlim(low - 0.06 * (high - low), high + 0.06 * (high - low))
    axes.xaxis.set_major_locator(MaxNLocator(5))
    axes.set_yticks(range(len(methods)), [METHODS[name].replace(" ", "\n") for name in methods])
    axes.set(title=condition, xlabel="Error against averaging (%)", ylim=(len(methods) - 0.5, -0.5))
    return figure


def atoms_figure(results: ErpResults, condition: str) -> Figure:
    figure, panels = style.new_figure(style.PANEL, 3.2, 1, 2, sharey=True)
    times = results.milliseconds
    for axes, part, colour in zip(
        panels, ("common", "innovation"), (style.BLUE, style.PINK), strict=True
    ):
        atoms = results.arrays[f"{part}_atoms"].sel(condition=condition).to_numpy()[:ATOMS_SHOWN]
        for row, atom in enumerate(atoms, start=1):
            axes.axhline(row, color=style.PALE, linewidth=0.8, zorder=0)
            axes.plot(times, row - 0.45 * atom / np.abs(atom).max(), color=colour, linewidth=1.2)
        axes.set_title(part.capitalize(), loc="center", weight="normal")
        axes.set(xlabel="Time (ms)", xlim=times[[0, -1]], yticks=range(1, len(atoms) + 1))
        axes.xaxis.set_major_locator(MaxNLocator(3))
    panels[0].set(ylabel="Atom", ylim=(len(atoms) + 0.6, 0.4))
    figure.suptitle(condition, x=0.14, ha="left", size=10.5, weight="bold")
    return figure


def overlap_figure(results: ErpResults) -> Figure:
    conditions = results.labels("condition")
    shares = results.overlap.pivot(index="a", columns="b", values="split_similarity")
    values = shares.loc[conditions, conditions].to_numpy(float)
    figure, axes = style.new_figure(style.PANEL, 2.8)
    image = axes.imshow(values, style.SEQUENTIAL, vmin=0, vmax=1)
    for (row, column), value in np.ndenumerate(values):
        if len(conditions) <= 5 and np.isfinite(value):
            colour = "white" if value < 0.6 else style.INK
            axes.text(column, row, f"{value:.2f}", ha="center", va="center", color=colour)
    names = [name if len(name) <= 12 else f"{name[:11]}…" for name in conditions]
    axes.set_xticks(range(len(names)), names, rotation=0 if len(names) < 3 else 90)
    axes.set_yticks(range(len(names)), names)
    axes.set(ylabel="Atoms of", xlabel="Nearest atom in")
    figure.colorbar(image, label="Similarity (mean |cos|)", shrink=0.85)
    return figure
