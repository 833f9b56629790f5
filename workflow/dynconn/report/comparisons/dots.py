"""A comparison with a dot per subject."""

from typing import Any

import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dynconn.report import style
from dynconn.report.comparisons.wording import comparison_name, text, wrapped
from dynconn.report.words import corrected_p

DOTS_CAPTION = (
    "Each dot is one {unit}'s expression: how far their network, or its change, lies along the "
    "direction of the effect in all the others, with the covariates' part taken out. Without an "
    "effect, the dots scatter around zero."
)


def dots_figure(subjects: pd.DataFrame, row: Any, label: str | None = None) -> Figure:
    """From a comparison's rows of `subject_table`, and its row of the tests."""
    figure, axes = style.new_figure(2.6, 2.8)
    draw_dots(axes, subjects, row)
    axes.set_ylabel(label or axes.get_ylabel())
    axes.set_title(corrected_p(row.p_adjusted), loc="center", size=9, weight="normal")
    figure.suptitle(wrapped(comparison_name(row, "\n")), size=10.5, weight="bold")
    return figure


def draw_dots(axes: Axes, subjects: pd.DataFrame, row: Any) -> None:
    size = 5.0 if len(subjects) <= 40 else 3.0
    axes.axhline(0, color=style.PALE, linewidth=1, zorder=0)
    if row.comparison == "correlate":
        sns.scatterplot(subjects, x="score", y="value", color=style.BLUE, s=1.3 * size**2, ax=axes)
        what = text(row, "b")
        axes.set_xlabel(f"{row.a} ({'1 is ' * (what != 'change')}{what})" if what else row.a)
    else:
        sides = subjects["side"].astype(object).fillna("").map(wrapped).to_numpy()
        palette = list(style.PALETTE[: len(set(sides))])
        options = {"palette": palette, "size": size, "legend": False, "warn_thresh": 1}
        sns.swarmplot(x=sides, y=subjects["value"].to_numpy(), hue=sides, ax=axes, **options)
        axes.tick_params(axis="x", length=0)
    axes.set_ylabel("Expression")
