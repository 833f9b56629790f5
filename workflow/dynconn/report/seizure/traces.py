"""The EEG around one event, as a clinical page shows it, with the score below."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dynconn.report import style
from dynconn.report.seizure.results import COLOURS, OUTCOMES, SeizureResults, unit

_MOST_TRACES = 24
_SCALE_BARS = (5, 10, 20, 50, 100, 200, 500, 1000, 2000)


def excerpt_figure(results: SeizureResults, excerpt: xr.Dataset, event: Any) -> Figure:
    drivers = event.channels.split(",") if isinstance(event.channels, str) else []
    names = [str(name) for name in excerpt["derivation"].to_numpy()]
    kept = sorted(names, key=lambda name: name not in drivers)[:_MOST_TRACES]
    eeg = excerpt["eeg"].sel(derivation=[name for name in names if name in kept])
    heights = [0.5 + 0.14 * len(eeg), 0.55]
    figure, (above, below) = style.new_figure(
        style.WIDE, sum(heights) + 0.8, 2, sharex=True, height_ratios=heights
    )
    _draw_traces(above, eeg, drivers, event.onset)
    above.set_title(OUTCOMES[event.outcome])
    colour = COLOURS[results.detector]
    below.plot(excerpt["window"] - event.onset, excerpt["score"], color=colour)
    below.axhline(results.settings.threshold(results.detector), color=style.GREY, lw=1, ls=":")
    is_seizure = event.outcome in ("hit", "miss")
    for axes in (above, below):
        if is_seizure:
            axes.axvline(0, **style.TRUTH)
            axes.axvline(event.duration, **style.TRUTH)
        if event.outcome != "miss":
            axes.axvline(event.latency if is_seizure else 0, color=colour, linewidth=1.5)
    first, last = eeg["time"].to_numpy()[[0, -1]] - event.onset
    below.set(xlim=(first, last), ylabel=f"Score ({unit(results.detector)})")
    below.set_xlabel(
        "Time from the seizure's onset (s)" if is_seizure else "Time from the alarm (s)"
    )
    return figure


def _draw_traces(axes: Axes, eeg: xr.DataArray, drivers: list[str], onset: float) -> None:
    names, signals = [str(name) for name in eeg["derivation"].to_numpy()], eeg.to_numpy()
    spacing = 2.2 * float(np.percentile(np.abs(signals), 98)) or 1.0
    colours = [style.RED if name in drivers else style.INK for name in names]
    times = eeg["time"].to_numpy() - onset
    for row, (signal, colour) in enumerate(zip(signals, colours, strict=True)):
        # The axis points down, so negative is up, as clinical EEG is read.
        trace = row + np.clip(signal / spacing, -2, 2)
        axes.plot(times, trace, color=colour, linewidth=0.35, rasterized=True)
    axes.set_yticks(range(len(names)), names, size=8)
    for label, colour in zip(axes.get_yticklabels(), colours, strict=True):
        label.set_color(colour)
    axes.set_ylim(len(names), -1)
    axes.tick_params(length=0)
    axes.spines[["left", "bottom"]].set_visible(False)
    size = min(_SCALE_BARS, key=lambda size: abs(np.log(size / spacing)))
    bar: dict[str, Any] = {"clip_on": False, "color": style.INK}
    bar["transform"] = axes.get_yaxis_transform()
    axes.plot([1.012, 1.012], [len(names) - 1, len(names) - 1 - size / spacing], **bar)
    middle = len(names) - 1 - size / spacing / 2
    axes.text(1.022, middle, f"{size} µV", rotation=90, va="center", size=8, **bar)
