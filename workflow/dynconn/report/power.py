"""A change of power over the head."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.ticker import MaxNLocator

from dynconn.report import style
from dynconn.report.head import draw_head

_SMALLEST_SCALE = 1.0  # In dB. A tighter scale would paint noise as a pattern.


def draw_power(
    axes: Axes, positions: np.ndarray, decibels: np.ndarray, limit: float = 0.0
) -> np.ndarray:
    """A dot per node with a colour bar, on a scale of at least `limit`; returns their places."""
    limit = max(limit, float(np.abs(decibels).max()), _SMALLEST_SCALE)
    scale = ScalarMappable(Normalize(-limit, limit), style.DIVERGING)
    places, size = draw_head(axes, positions), min(3600 / len(decibels), 170)
    (x, y), colours = places.T, scale.to_rgba(decibels)
    axes.scatter(x, y, size, colours, edgecolors=style.GREY, linewidths=0.4, zorder=3)
    bar = axes.inset_axes((1.03, 0.2, 0.04, 0.6))
    axes.figure.colorbar(scale, bar, ticks=MaxNLocator(4, symmetric=True), label="Change (dB)")
    return places
