"""ROC curves, sensitivity against false alarms, and each subject's timeline."""

import textwrap

from matplotlib import ticker
from matplotlib.figure import Figure

from dynconn.report import style
from dynconn.report.seizure.results import COLOURS, DETECTORS, SeizureResults, unit

_MOST_CURVES = 40


def roc_figure(results: SeizureResults) -> Figure:
    figure, axes = style.new_figure(style.PANEL, 3.2)
    axes.plot([0, 1], [0, 1], color=style.PALE, linewidth=1)
    rates = ("false_positive_rate", "true_positive_rate")
    subjects = results.roc.query("primary and subject != 'all'").groupby("subject", sort=False)
    for _, own in list(subjects)[:_MOST_CURVES]:
        colour = COLOURS[results.detector]
        axes.plot(*(own[name] for name in rates), color=colour, linewidth=0.6, alpha=0.4)
    for row in results.overall.dropna(subset="auc").itertuples():
        own = results.roc[
            (results.roc["subject"] == "all") & (results.roc["detector"] == row.detector)
        ]
        label = f"{DETECTORS[row.detector]} ({row.auc:.2f})"
        axes.plot(*(own[name] for name in rates), color=COLOURS[row.detector], lw=2, label=label)
    axes.set(xlim=(-0.02, 1), ylim=(0, 1.02), title="Windows")
    axes.set(xlabel="False-positive rate", ylabel="True-positive rate")
    axes.legend(loc="lower right", title="Area under the curve", title_fontsize=9, handlelength=1.2)
    return figure


def tradeoff_figure(results: SeizureResults) -> Figure:
    figure, axes = style.new_figure(style.PANEL, 3.2)
    mean = results.tradeoff[results.tradeoff["subject"] == "all"]
    for row in results.overall.query("hours > 0").itertuples():
        own, colour = mean[mean["detector"] == row.detector], COLOURS[row.detector]
        axes.plot(
            own["false_alarms_per_day"], 100 * own["sensitivity"], color=colour, clip_on=False
        )
        point = (row.false_alarms_per_day, 100 * row.sensitivity)
        axes.plot(*point, "o", color=colour, label=DETECTORS[row.detector], clip_on=False, zorder=4)
    floor = mean[mean["detector"] == "always_on"]
    point = (floor["false_alarms_per_day"], 100 * floor["sensitivity"])
    axes.plot(*point, "X", color=style.INK, label="Always on", clip_on=False, zorder=4)
    axes.set_xscale("symlog", linthresh=1, linscale=0.4)
    axes.set(xlim=(-0.3, max(1000, 1.2 * mean["false_alarms_per_day"].max())), ylim=(-2, 104))
    axes.xaxis.set_major_formatter(ticker.FuncFormatter(lambda value, _: f"{value:,g}"))
    axes.set(xlabel="False alarms per day", ylabel="Seizures found (%)", title="Events")
    figure.legend(loc="outside lower center", ncols=2, handletextpad=0, columnspacing=0.8)
    return figure


def timeline_figure(results: SeizureResults, subject: str) -> Figure:
    scores = results.performance[results.performance["subject"] == subject]
    recordings = results.inventory[results.inventory["subject"] == subject]
    # An empty row would read as a detector that stayed quiet.
    detectors = list(scores["detector"][scores["unscored"] < len(recordings)])
    heights = [1.1, 0.2 * (len(detectors) + 1)]
    figure, (above, below) = style.new_figure(
        style.WIDE, sum(heights) + 0.8, 2, sharex=True, height_ratios=heights
    )
    stops = recordings["duration"].cumsum()
    total = stops.iloc[-1]
    name, scale = ("h", 3600) if total > 7200 else ("min", 60) if total > 300 else ("s", 1)
    own = results.timelines[results.timelines["subject"] == subject]
    above.plot(own["elapsed"] / scale, own["sustained"], color=COLOURS[results.detector], lw=0.9)
    above.axhline(results.settings.threshold(results.detector), color=style.GREY, lw=1, ls=":")
    above.set(ylabel=f"Score ({unit(results.detector)})", xlim=(0, total / scale))
    above.set_title(f"Subject {textwrap.shorten(subject, 50)}")
    unknown = recordings["seizures"].isna()
    gaps = zip(
        (stops - recordings["duration"])[unknown], recordings["duration"][unknown], strict=True
    )
    below.broken_barh([(a / scale, b / scale) for a, b in gaps], (-0.4, 0.8), color=style.PALE)

    events = results.events[results.events["subject"] == subject]
    seizures = events[events["primary"] & events["outcome"].isin(["hit", "miss"])]
    spans = seizures[["elapsed", "duration"]].to_numpy(float) / scale
    below.broken_barh(spans, (-0.3, 0.6), color=style.INK, linewidth=1)
    for row, detector in enumerate(detectors, start=1):
        alarms = events[(events["detector"] == detector) & (events["outcome"] != "miss")]
        times = (alarms["elapsed"] + alarms["latency"].fillna(0)) / scale
        false = alarms["outcome"] == "false_alarm"
        for shown, marker in ((times[false], "x"), (times[~false], "o")):
            below.plot(shown, [row] * len(shown), marker, color=COLOURS[detector], markersize=4.5)
    labels = ["Planted" if results.truth else "Labelled", *(DETECTORS[each] for each in detectors)]
    below.set_yticks(range(len(labels)), labels)
    below.set(ylim=(len(detectors) + 0.6, -0.6), xlabel=f"Recorded time ({name})")
    below.tick_params(axis="y", length=0)
    return figure
