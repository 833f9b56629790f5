"""An atom's map, spectrum, time courses and their correlation over lags."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from dynconn.report.cortex import GRID, cortex_figure, draw_cortex
from dynconn.report.fusion.results import FusionResults, SubjectArrays, positions
from dynconn.report.style import BLUE, GREY, INK, ORANGE, PALE, PANEL, TRUTH, new_figure

_HEIGHT = 4.8
# The occipital pole, where alpha lies, hardly shows from the sides.
_VIEWS = (*GRID, ("back", "top"))


def map_figure(arrays: xr.Dataset, title: str, planted: pd.DataFrame | None) -> Figure:
    """`arrays` holds one atom."""
    figure, axes = new_figure(PANEL, _HEIGHT)
    weights = (arrays["map"] / arrays["map"].max()).to_numpy()
    scale = draw_cortex(axes, positions(arrays), weights, marks=_marks(planted), layout=_VIEWS)
    axes.set_title(title)
    bar = figure.colorbar(scale, ax=axes, location="bottom", shrink=0.7, aspect=30, pad=0.02)
    bar.set_label("Weight, as a share of the peak", size=9)
    return figure


def profile_figure(arrays: xr.Dataset, atom: Any, planted: pd.DataFrame | None) -> Figure:
    """The spectrum, the time courses and their correlation, as far as one atom has them."""
    n_panels = {"common": 3, "eeg": 2, "fmri": 1}[atom.kind]
    figure, grid = new_figure(PANEL, min(2.0 * n_panels, _HEIGHT), n_panels, squeeze=False)
    panels = iter(grid[:, 0])
    if atom.kind != "fmri":
        _spectrum(next(panels), arrays, planted)
    _courses(next(panels), arrays, atom.kind)
    if atom.kind == "common":
        _lags(next(panels), arrays)
    return figure


def group_figures(results: FusionResults, row: Any, title: str) -> list[Figure]:
    """A group atom's mean map, and its mean spectrum beside where each subject's peaks."""
    arrays = results.group_maps.sel(group_atom=row.group_atom)
    members = results.atoms[results.atoms["group_atom"] == row.group_atom]
    planted = results.planted(members)
    figures = [map_figure(arrays, title, None if planted is None else planted[:1])]
    if row.kind != "fmri":
        figure, axes = new_figure(PANEL, 2.4)
        _spectrum(axes, arrays, None)
        peaks = members["peak_frequency"]
        axes.scatter(peaks, np.full(len(peaks), 0.04), marker="|", s=70, color=INK, alpha=0.6)
        axes.set_title("Mean spectrum", loc="left")
        figures.append(figure)
    return figures


def glm_figure(subject: SubjectArrays, alpha: float, planted: pd.DataFrame | None) -> Figure:
    """The sources that pass the false discovery rate, or the whole map if none does."""
    scores, passed = (
        subject.glm["z_score"].to_numpy(),
        subject.glm["p_adjusted"].to_numpy() <= alpha,
    )
    title = "EEG-informed GLM" + ("" if passed.any() else ": nothing significant")
    return cortex_figure(
        positions(subject.glm),
        scores * passed if passed.any() else scores,
        title,
        "z score",
        wide=True,
        threshold=0.01 if passed.any() else 0.5,
        marks=_marks(planted),
    )


def _marks(planted: pd.DataFrame | None) -> np.ndarray | None:
    return None if planted is None or planted.empty else np.array(planted["position"].tolist())


def _spectrum(axes: Axes, arrays: xr.Dataset, planted: pd.DataFrame | None) -> None:
    axes.plot(arrays["frequency"], arrays["spectrum"] / arrays["spectrum"].max(), color=BLUE)
    for frequency in [] if planted is None else planted["frequency"].dropna():
        axes.axvline(frequency, **TRUTH)
    label = f"Frequency ({arrays['frequency'].attrs['units']})"
    axes.set(title="Spectrum", xlabel=label, ylabel="Rel. power", ylim=(0, 1.05))


def _courses(axes: Axes, arrays: xr.Dataset, kind: str) -> None:
    good, tr = arrays["good"].to_numpy().astype(bool), arrays.attrs["tr"]
    times = np.arange(len(good)) * (tr or 1)
    lines = {"eeg": ("eeg_course", "EEG power", BLUE), "fmri": ("bold_course", "BOLD", ORANGE)}
    for name, label, colour in lines.values() if kind == "common" else [lines[kind]]:
        course = np.where(good, arrays[name], np.nan)
        scaled = (course - np.nanmean(course)) / (np.nanstd(course) or 1)
        axes.plot(times, scaled, color=colour, label=label, linewidth=1)
    for start in np.flatnonzero(np.diff(arrays["run"])) + 1:
        axes.axvline(times[start], color=GREY, linewidth=0.8)
    low, high = axes.get_ylim()
    axes.set_ylim(low, high + 0.45 * (high - low))
    axes.legend(loc="upper right", ncols=2, borderaxespad=0, borderpad=0, handlelength=1.2)
    axes.set(title="Time course", xlabel="Time (s)" if tr else "Volume", ylabel="z score")


def _lags(axes: Axes, arrays: xr.Dataset) -> None:
    limit = float(arrays["correlation_limit"])
    axes.axhspan(-limit, limit, color=PALE, linewidth=0)
    axes.axhline(0, color=GREY, linewidth=0.8)
    axes.plot(arrays["lag"], arrays["correlation"], "o-", color=INK, markersize=3.5)
    axes.xaxis.set_major_locator(MaxNLocator(7, integer=True, symmetric=True))
    label = f"Delay of BOLD ({arrays['lag'].attrs['unit']})"
    axes.set(title="Correlation over lags", xlabel=label, ylabel="r", ylim=(-1, 1))
