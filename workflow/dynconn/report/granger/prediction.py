"""How well each model predicts, and how the number of lags was chosen."""

import numpy as np
from matplotlib.figure import Figure

from dynconn.report import style
from dynconn.report.granger.results import METHODS, GrangerResults, lag_axis


def errors_figure(results: GrangerResults) -> Figure:
    figure, axes = style.new_figure(style.PANEL, 2.5)
    methods, alone = results.settings.methods, results.n_subjects == 1
    for place, method in enumerate(methods):
        rows = results.prediction[results.prediction["method"] == method]
        heights = place + (np.zeros(1) if alone else np.linspace(-0.2, 0.2, len(rows)))
        bars = 2 * rows["standard_error"] if alone else None
        look = {"fmt": "o", "color": style.BLUE, "markersize": 5, "alpha": 1 if alone else 0.5}
        axes.errorbar(rows["relative_error"], heights, xerr=bars, **look)
    axes.axvline(1, color=style.GREY, linewidth=1, zorder=0)
    axes.set_yticks(range(len(methods)), [METHODS[method] for method in methods])
    axes.set(title="Held-out error", xlabel="Relative to no cross-terms")
    axes.set_ylim(len(methods) - 0.5, -0.5)
    axes.locator_params(axis="x", nbins=4)
    return figure


def lags_figure(results: GrangerResults) -> Figure:
    figure, axes = style.new_figure(style.PANEL, 2.5)
    for model in results.models:
        (lags, unit), scores = lag_axis(model), model["lag_score"].to_numpy()
        chosen = [model.attrs["n_lags"] - 1]
        axes.plot(lags, scores, marker="o", markevery=chosen, color=style.BLUE)
    by_bic = results.settings.lag_selection == "bic"
    axes.set(title="Choice of lags", xlabel=f"Longest lag ({unit})")
    axes.set_ylabel("BIC per site and volume" if by_bic else "Cross-validated error")
    axes.locator_params(axis="x", integer=unit == "volumes")
    return figure
