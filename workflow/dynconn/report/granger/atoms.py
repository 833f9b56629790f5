"""Sender and receiver maps, and lag profiles."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from dynconn.report import style
from dynconn.report.cortex import cortex_figure
from dynconn.report.granger.results import lag_axis, positions_of

MOST_ATOMS_DRAWN, _MOST_BARS = 6, 6


def atom_figures(model: xr.Dataset, truth: dict[str, Any]) -> Iterator[Figure]:
    for index in range(min(model.sizes["atom"], MOST_ATOMS_DRAWN)):
        planted = _planted(model, index, truth)
        for end in ("sender", "receiver"):
            marks = np.array([planted[end]]) if planted else None
            values = model[end][index].to_numpy()
            yield _map(model, values, f"Atom {index + 1}: {end}", "Weight (unit norm)", marks)


def strength_figures(model: xr.Dataset, method: str) -> Iterator[Figure]:
    for name, title in (("sent", "Influence sent"), ("received", "Influence received")):
        values = model[name].sel(estimator=method).to_numpy()
        usual = np.median(values[values > 0]) if values.any() else 1
        yield _map(model, 100 * (values / usual - 1).clip(0), title, "Above the median site (%)")


def profile_figure(model: xr.Dataset, truth: dict[str, Any]) -> Figure:
    figure, axes = style.new_figure(style.WIDE, 2.5)
    (lags, unit), planted_line = lag_axis(model), None
    for index, profile in enumerate(model["lag_profile"].to_numpy()[:MOST_ATOMS_DRAWN]):
        colour = style.PALETTE[index]
        axes.plot(lags, profile, marker="osD^vP"[index], color=colour, label=f"Atom {index + 1}")
        if planted := _planted(model, index, truth):
            weights = planted["lags"] / np.linalg.norm(planted["lags"])
            times = truth["tr"] * np.arange(1, len(weights) + 1)
            planted_line = axes.plot(times, weights, **style.TRUTH | {"color": colour})
    if planted_line:
        axes.plot([], [], label="Planted", **style.TRUTH)
    axes.axhline(0, color=style.PALE, zorder=0)
    axes.set(xlabel=f"Lag ({unit})", ylabel="Weight (unit norm)")
    axes.locator_params(axis="x", integer=unit == "volumes")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return figure


def _planted(model: xr.Dataset, index: int, truth: dict[str, Any]) -> dict[str, Any] | None:
    """The planted pair whose receiver lies nearest to the atom's."""
    positions = positions_of(model)
    if positions is None or not truth.get("atoms"):
        return None
    peak = positions[model["receiver"][index].to_numpy().argmax()]
    return min(truth["atoms"], key=lambda pair: np.linalg.norm(peak - pair["receiver"]))


def _map(
    model: xr.Dataset,
    values: np.ndarray,
    title: str,
    label: str,
    marks: np.ndarray | None = None,
) -> Figure:
    """On the cortex where the sites have positions, and else as bars of the leading regions."""
    if (positions := positions_of(model)) is not None:
        return cortex_figure(positions, values, title, label, marks=marks)
    means = pd.Series(values).groupby(model["region"].to_numpy()).mean()
    leading = means[means > 0].nlargest(_MOST_BARS)
    figure, axes = style.new_figure(style.PANEL, 2.0)
    names = [name if len(name) <= 18 else f"{name[:17]}…" for name in leading.index]
    axes.barh(range(len(names)), leading.to_numpy(), color=style.BLUE, tick_label=names)
    axes.set(title=title, xlabel=label, ylim=(_MOST_BARS - 0.4, -0.6))
    axes.locator_params(axis="x", nbins=4)
    return figure
