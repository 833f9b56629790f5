"""The detectors against the labels: the leading one first, and its rivals folded away."""

from dynconn.report.section import Column, Section
from dynconn.report.seizure import curves
from dynconn.report.seizure.results import DETECTORS, SeizureResults, unit
from dynconn.report.words import count, number, series

_DETECTOR: dict[str, Column] = {"detector": ("Detector", DETECTORS.__getitem__)}
_EVENTS: dict[str, Column] = {
    "seizures": "Seizures",
    "sensitivity": ("Sensitivity", "{:.0%}".format),
    "precision": ("Precision", "{:.0%}".format),
    "f1": ("F1", "{:.2f}".format),
    "false_alarms_per_day": "False alarms per day",
    "latency": "Latency (s)",
}
_SCORES = _EVENTS | {"auc": ("AUC", "{:.2f}".format)}


def add_performance(section: Section, results: SeizureResults) -> None:
    row = next(results.overall.itertuples())
    section.heading("Against the labels")
    if row.hours:
        rates = (row.false_alarms_per_day_low, row.false_alarms_per_day_high)
        ranges = [f"a sensitivity of {row.sensitivity_low:.0%} to {row.sensitivity_high:.0%}"]
        ranges = ranges if row.seizures else []
        ranges += [f"{number(rates[0], 2)} to {number(rates[1], 2)} false alarms per day"]
        section.text(
            f"These counts are compatible with {series(ranges)} (95% intervals, taking events as "
            "independent; differences between subjects widen them)."
        )
    section.leading_table(
        results.overall.query("hours > 0"),
        _DETECTOR | _SCORES,
        "At the configured thresholds, per subject and then averaged, by SzCORE's rules.",
        "The other detectors",
    )
    if row.seizures:
        drawn = [curves.tradeoff_figure(results)]
        caption = (
            "Events: the mean over subjects as the threshold varies; dots are the configured "
            "thresholds. An alarm that never stops finds every seizure, and is the floor."
        )
        if len(results.roc):
            drawn.append(curves.roc_figure(results))
            caption += " Windows: mean ROC curves; thin lines are single subjects."
        section.gallery("performance", drawn, caption)
    with section.folded("Each subject"):
        section.leading_table(
            results.performance.query("subject != 'all' and hours > 0"),
            {"subject": "Subject", **_DETECTOR, "hours": "Hours", **_SCORES},
            "From seizure/performance.tsv. Seizures are counted after merging and splitting.",
            "The other detectors",
        )
    _thresholds(section, results)


def _thresholds(section: Section, results: SeizureResults) -> None:
    if (overall := results.thresholds.query("subject == 'all'")).empty:
        if results.overall["seizures"].iloc[0]:
            section.text(
                "These subjects give no threshold of their own. That takes seizures in three, "
                "about an hour of labelled EEG away from seizures, and a threshold that finds any."
            )
        return
    section.heading("A threshold from your own patients")
    for row in overall.query("primary").itertuples():
        needed = results.settings.with_threshold(results.detector, float(row.threshold))
        config = ", ".join(f"{name}: {value:.3g}" for name, value in needed.items())
        section.text(
            f"With each subject scored at the threshold that gave the others {results.aim}, "
            f"{row.hits:.0f} of {count(int(row.seizures), 'seizure')} were found, with "
            f"{count(int(row.false_alarms), 'false alarm')}. All subjects together choose "
            f"{number(row.threshold)} {unit(results.detector)}. To use that on new recordings, set "
            f"“{config}”; on these, quote the figures here, "
            "since a rerun would be scored on the subjects that chose it."
        )
    with section.folded("The thresholds that the other subjects chose"):
        section.leading_table(
            results.thresholds,
            {"subject": "Subject", **_DETECTOR, "threshold": "Threshold", **_EVENTS},
            "From seizure/thresholds.tsv. The threshold of “all” is the one for new recordings.",
            "The other detectors",
        )
