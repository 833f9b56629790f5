"""The methods text of preprocessing, from what was applied."""

from collections.abc import Iterable
from math import inf
from typing import Any

import pandas as pd

from dynconn.methods import artefacts
from dynconn.report.words import count, number, series
from dynconn.settings.epochs import EpochsSettings
from dynconn.settings.preprocess import PreprocessSettings

Record = dict[str, Any]


def cleaning_text(applied: list[Record], log: pd.DataFrame, settings: PreprocessSettings) -> str:
    """`applied` holds each recording's kind, filters and rates; `log` is the quality table."""
    filters = series(sorted({_band(each["low"], each["high"]) for each in applied}), "or")
    rates = _numbers(each["sfreq"] for each in applied)
    notches = series(map(number, sorted({at for each in applied for at in each["notches"]})))
    resampled = any(each["recorded_sfreq"] != each["sfreq"] for each in applied)
    text = f"{_earlier_text(applied)}The EEG was {filters}"
    text += f", notch-filtered at {notches} Hz," if notches else ""
    text += f" and {'resampled to' if resampled else 'analysed at'} {rates} Hz."
    if any(each["kind"] == "continuous" for each in applied):
        text += " Spikes, flat stretches and missing samples were marked and left out."
    text += _channels_text(applied, log)
    if settings.ica and any(each["kind"] != "averages" for each in applied):
        text += (
            " Independent components (FastICA) were removed if they followed an eye channel "
            f"(|r| > {artefacts.EYE_CORRELATION:g}) or, without one, followed the frontmost "
            f"electrodes and came in bursts (excess kurtosis > {artefacts.EYE_KURTOSIS:g})."
        )
    return text


def _earlier_text(applied: list[Record]) -> str:
    """What had been done to the files before."""
    records = [each["earlier"] for each in applied if "earlier" in each]
    bands = set()
    for each in (each for each in applied if "earlier" in each):
        low, high = each["earlier"]["band"]
        if (low or 0) > (each["low"] or 0) or (high or inf) < (each["high"] or inf):
            top = min(high or inf, each["high"] or each["sfreq"] / 2)
            bands.add(f"{number(max(low or 0, each['low'] or 0))} to {number(top)} Hz")
    text = ""
    if bands:
        text += f"Earlier filtering limited the analysed band to {series(sorted(bands), 'or')}. "
    if n_files := sum(bool(own["projectors"]) for own in records):
        text += (
            f"The signal-space projectors stored in {count(n_files, 'recording')} were applied. "
        )
    if n_trials := sum(own["rejected"] for own in records):
        text += f"The files marked {count(n_trials, 'epoch')} as rejected, which were left out. "
    return text


def _channels_text(applied: list[Record], log: pd.DataFrame) -> str:
    """Sparse montages and averages allow only some of the criteria."""
    most = max((each["inspected"] for each in applied if each["kind"] != "averages"), default=0)
    faults = ["flat", "largely missing"]
    if most >= artefacts.FEWEST_TO_COMPARE:
        faults.append("far larger or noisier than the rest")
    if most >= artefacts.FEWEST_TO_CORRELATE:
        faults.append("unrelated to all others")
    source = " (after Bigdely-Shamlo et al. 2015)" if len(faults) > 2 else ""
    fates = {
        "interpolated": "interpolated with spherical splines",
        "dropped": "dropped",
        "kept": "kept",
    }
    actions = set(log.loc[log["item"] == "channel", "action"])
    done = series([fates[action] for action in fates if action in actions], "or")
    return f" Channels were screened for being {series(faults, 'or')}{source}; " + (
        f"faulty or absent ones were {done}." if done else "none was."
    )


def epochs_text(inventories: list[Record], settings: EpochsSettings) -> str:
    """`inventories` are those of the subjects who have trials."""
    starts, stops = (
        _numbers(round(each["window"][end], 2) for each in inventories) for end in (0, 1)
    )
    averaged = all(each["averaged"] for each in inventories)
    if averaged:
        text = f" The data were averages from {starts} to {stops} s"
    elif all(each["consecutive"] for each in inventories):
        seconds = _numbers(round(each["seconds"], 2) for each in inventories)
        text = f" The recordings were cut into consecutive epochs of {seconds} s"
    else:
        text = f" Epochs ran from {starts} to {stops} s"
    text = _events_text(settings) + text
    if isinstance(settings.baseline, tuple):
        start, stop = map(number, settings.baseline)
        text += f", with the mean from {start} to {stop} s subtracted"
    elif (
        settings.baseline == "auto"
        and not averaged
        and any(each["window"][0] < 0 for each in inventories)
    ):
        text += ", with the mean before time zero subtracted"
    if averaged or settings.reject == "none":
        return text + "."
    if isinstance(settings.reject, str):
        limit = (
            "was over three times, and over four robust SDs on a log scale above, its median in "
            "the recording"
        )
    else:
        limit = f"passed {number(settings.reject)} µV"
    return (
        f"{text}. A trial was rejected if any channel was flat or its peak-to-peak amplitude "
        f"{limit}."
    )


def _events_text(settings: EpochsSettings) -> str:
    text = ""
    delays = settings.delay if isinstance(settings.delay, dict) else {"": settings.delay}
    if shifts := [
        f"{number(1000 * seconds)} ms" + f" for “{name}”" * bool(name)
        for name, seconds in delays.items()
        if seconds
    ]:
        text += f" Event times were corrected for a trigger delay of {series(shifts)}."
    for condition, rules in (settings.conditions or {}).items():
        if any(not isinstance(rule, str) for rule in rules):
            text += f" The trials of “{condition}” were {'; or '.join(map(str, rules))}."
    return text


def _numbers(values: Iterable[float]) -> str:
    return series(map(number, sorted(set(values))), "or")


def _band(low: float | None, high: float | None) -> str:
    if low and high:
        return f"band-pass filtered from {number(low)} to {number(high)} Hz with zero phase"
    if low or high:
        return (
            f"{'high' if low else 'low'}-pass filtered at {number(low or high or 0)} "
            "Hz with zero phase"
        )
    return "left unfiltered"
