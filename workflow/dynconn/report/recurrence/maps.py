"""Each state's power map and network."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from dynconn.report import style
from dynconn.report.head import draw_network, label_channels
from dynconn.report.power import draw_power
from dynconn.report.recurrence.results import RecurrenceResults
from dynconn.report.words import number

MOST_EDGES = 25


def state_figure(results: RecurrenceResults, state: int) -> Figure:
    """Each in the band where the state differs most from the others."""
    maps, kind = results.maps.sel(state=state), results.states["kind"].iloc[state - 1]
    figure, (left, right) = style.new_figure(4.6, 2.5, 1, 2)
    band, power = _strongest(maps["power_change"])
    draw_power(left, results.positions, power, float(abs(results.maps["power_change"]).max()))
    left.set_title(f"Power, {band}" if results.is_eeg else "Variance", loc="center", size=9)
    name = "lagged_coherence" if results.is_eeg else "correlation"
    band, weights = _strongest(maps[f"{name}_change"])
    backed = kind in ("coupling", "both")
    places = draw_network(right, results.positions, weights, MOST_EDGES, faint=not backed)
    hubs = np.argsort(-np.sum(weights**2, axis=1))[:3]
    label_channels(right, places[hubs], [results.nodes[index] for index in hubs])
    title = f"Lagged coherence, {band}" if results.is_eeg else "Correlation"
    right.set_title(title, loc="center", size=9)
    note = f"Changes up to {number(np.abs(weights).max(), 2)}"
    right.text(0, -1.13, note, ha="center", va="top", size=9)
    figure.suptitle(f"State {state}", size=10.5, weight="bold")
    return figure


def _strongest(changes: xr.DataArray) -> tuple[str, np.ndarray]:
    values = changes.to_numpy()
    index = int(np.linalg.norm(values.reshape(len(values), -1), axis=1).argmax())
    return str(changes["band"].values[index]), values[index]
