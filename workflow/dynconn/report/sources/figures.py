"""Figures of source imaging."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dynconn.methods.head.parcellation import in_words
from dynconn.report.cortex import cortex_figure
from dynconn.report.sources.results import SOLVERS, SourcesResults, rows_of, short
from dynconn.report.style import (
    BLUE,
    GREY,
    INK,
    PALE,
    PALETTE,
    PANEL,
    RED,
    TRUTH,
    new_figure,
)
from dynconn.report.words import number, place

MOST_LINES = 4
_HEIGHT, _SPREAD_MM = 3.1, 7


def group_map(results: SourcesResults, condition: str, solver: str, wide: bool) -> Figure:
    values = results.maps["strength"].sel(condition=condition, solver=solver).to_numpy()
    title = f"Sources of “{short(condition)}”" if wide else SOLVERS[solver]
    label, marks = "Mean strength (1 = a subject's peak)", results.marks(condition)
    sparse = rows_of(results.fits, solver=solver)["n_sources"].max() < len(values) / 10
    least = 0.15 if sparse else 0.4
    if solver == "sloreta":  # It is far from zero everywhere.
        least = float(np.quantile(values, 0.9) / values.max())
    return cortex_figure(
        results.positions, values, title, label, wide, threshold=least, marks=marks
    )


def subject_map(results: SourcesResults, subject: str, condition: str) -> Figure:
    arrays = results.examples[subject]
    values = arrays["amplitude"].sel(condition=condition, solver=results.solver).to_numpy()
    sparse = np.count_nonzero(values) < len(values) / 10
    return cortex_figure(
        arrays["positions"].to_numpy(),
        values,
        f"Subject {short(subject, 20)}",
        "Root mean square (nAm)",
        threshold=0.1 if sparse else 0.7 if results.solver == "sloreta" else 0.35,
        marks=results.marks(condition),
        spread=_SPREAD_MM if sparse else 0,
    )


def waveform_figure(results: SourcesResults, subject: str, condition: str) -> Figure:
    arrays = results.examples[subject].sel(condition=condition, solver=results.solver)
    figure, axes = new_figure(PANEL, _HEIGHT)
    peaks = rows_of(results.peaks, subject=subject, condition=condition, primary=True)
    for peak in peaks.head(MOST_LINES - 1).itertuples():
        label = f"{place(peak)} {short(in_words(peak.region), 24)}"
        _line(axes, arrays["waveform"].sel(rank=peak.rank), label=label)
    for index, dipole in enumerate(results.planted(condition)):
        planted = xr.DataArray(dipole["waveform"], {"time": results.truth["times"]})
        within = planted.sel(time=slice(*arrays["time"].values[[0, -1]] + [-1e-9, 1e-9]))
        _line(axes, within, label=None if index else "planted", **TRUTH)
    return _finish(figure, axes, "Main sources", "Dipole moment (nAm)")


def region_figure(results: SourcesResults, condition: str) -> Figure:
    courses = results.maps["region_amplitude"].sel(condition=condition, solver=results.solver)
    courses = courses.sortby(-courses.max("time"))
    figure, axes = new_figure(PANEL, _HEIGHT)
    _lines_over_rest(axes, courses)
    return _finish(figure, axes, "Regions, mean of subjects", "Amplitude (nAm)")


def fit_figure(results: SourcesResults, subject: str, condition: str) -> Figure:
    arrays = results.examples[subject].sel(condition=condition, solver=results.solver)
    figure, axes = new_figure(PANEL, _HEIGHT)
    for name, colour, width in (("measured", GREY, 0.5), ("fitted", BLUE, 0.6)):
        lines = _line(axes, arrays[name].T, color=colour, linewidth=width, rasterized=True)
        lines[0].set_label(f"{name}, every channel")
    fit = rows_of(results.fits, subject=subject, condition=condition, primary=True).iloc[0]
    return _finish(figure, axes, f"At the sensors: {fit.explained:.0%} explained", "Potential (µV)")


def validation_figure(results: SourcesResults, subject: str, condition: str) -> Figure:
    tried = rows_of(results.validation, subject=subject, condition=condition, primary=True)
    chosen, by_rank = tried[tried["chosen"]].iloc[0], tried["components"].nunique() > 1
    figure, panels = new_figure(PANEL, _HEIGHT, 1, 1 + by_rank, sharey=True, squeeze=False)
    axes = panels[0, 0]
    paths = [own for _, own in tried.groupby("components", dropna=False) if len(own) > 1]
    for path, colour in zip(paths[::-1], PALETTE, strict=False):
        rank = path["components"].iloc[0]
        label = None if np.isnan(rank) else f"K = {rank:.0f}"
        path = path.sort_values("lambda_fraction")
        axes.plot(path["lambda_fraction"], path["error"], ".-", color=colour, label=label)
    axes.plot(chosen["lambda_fraction"], chosen["error"], "o", color=RED, label="chosen")
    axes.set(xscale="log", xlabel="λ / λmax", ylabel="Held-out error (1 = no model)")
    axes.set_title("Cross-validation")
    ticks = np.unique(tried["lambda_fraction"])
    ticks = ticks[[0, -1]] if by_rank else ticks[:: -(-len(ticks) // 4)]
    axes.set_xticks(ticks, [number(tick, 2) for tick in ticks])
    axes.minorticks_off()
    axes.margins(x=0.15)
    if by_rank:
        path = max((own for _, own in tried.groupby("lambda_fraction")), key=len).sort_values(
            "components"
        )
        panels[0, 1].plot(path["components"], path["error"], ".-", color=INK)
        panels[0, 1].xaxis.get_major_locator().set_params(integer=True, nbins=4)
        panels[0, 1].set_xlabel(f"K at λ {number(path['lambda_fraction'].iloc[0], 2)}")
    figure.legend(loc="outside lower left", ncols=3, columnspacing=1, handlelength=1.2)
    return figure


def power_map(results: SourcesResults, condition: str, band: str) -> Figure:
    changes = results.power_maps["map_change"]
    values = changes.sel(condition=condition, band=band).to_numpy()
    falls = results.truth.get("power_falls", {}).get(condition, {}).get(band, [])
    return cortex_figure(
        results.positions,
        values,
        f"“{short(condition, 14)}”, {short(results.band_name(band), 22)}",
        "Change in power (dB)",
        limit=float(abs(changes).max()),
        marks=np.array(falls),
        signed=True,
    )


def power_figure(results: SourcesResults, condition: str, band: str) -> Figure:
    tests = rows_of(results.power_tests, condition=condition, band=band)
    order = tests.sort_values("change", key=abs, ascending=False)["region"].tolist()
    courses = results.power_maps["course_change"].sel(condition=condition, band=band, region=order)
    figure, axes = new_figure(PANEL, _HEIGHT)
    _lines_over_rest(axes, courses)
    title = f"“{short(condition, 14)}”, {short(band, 12)}"
    return _finish(figure, axes, title, "Change in power (dB)")


def _lines_over_rest(axes: Axes, courses: xr.DataArray) -> None:
    _line(axes, courses[MOST_LINES - 1 :].T, color=PALE, linewidth=0.8, rasterized=True)
    for course in courses[: MOST_LINES - 1]:
        _line(axes, course, label=short(in_words(str(course["region"].values)), 40))


def _line(axes: Axes, course: xr.DataArray, **style: Any) -> list:
    marker: dict[str, Any] = {"marker": "."} if course.sizes["time"] < 3 else {}
    return axes.plot(1000 * course["time"].to_numpy(), course.to_numpy(), **marker | style)


def _finish(figure: Figure, axes: Axes, title: str, label: str) -> Figure:
    axes.set(title=title, xlabel="Time (ms)", ylabel=label)
    if axes.get_legend_handles_labels()[0]:
        figure.legend(loc="outside lower left", fontsize=8, handlelength=1.5, labelspacing=0.25)
    return figure
