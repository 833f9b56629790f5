"""The methods text of preprocessing, from what was applied."""

from collections import Counter
from collections.abc import Iterable
from math import inf
from typing import Any

import pandas as pd

from dynconn.methods import artefacts
from dynconn.report.words import count, number, series, span
from dynconn.settings.epochs import EpochsSettings
from dynconn.settings.overrides import OVERRULED
from dynconn.settings.preprocess import PreprocessSettings

Record = dict[str, Any]


def cleaning_text(applied: list[Record], log: pd.DataFrame, settings: PreprocessSettings) -> str:
    """`applied` holds each recording's subject, filters and rates; `log` is the quality table."""
    filters = series(sorted({_band(each["low"], each["high"]) for each in applied}), "or")
    rates = _numbers(each["sfreq"] for each in applied)
    notches = series(map(number, sorted({at for each in applied for at in each["notches"]})))
    resampled = any(each["recorded_sfreq"] != each["sfreq"] for each in applied)
    text = f"{_earlier_text(applied)}The EEG was {filters}"
    text += f", notch-filtered at {notches} Hz," if notches else ""
    text += f" and {'resampled to' if resampled else 'analysed at'} {rates} Hz."
    text += _filter_design(applied)
    if notches:
        text += " Each notch was a second-order IIR filter 2 Hz wide, run forward and backward."
    if any(each["kind"] == "continuous" for each in applied):
        text += " Spikes, flat stretches and missing samples were marked and left out."
    text += _channels_text(applied, log) + _reference_text(applied, log)
    if settings.ica and any(each["kind"] != "averages" for each in applied):
        text += _components_text(applied, log, settings)
    overruled = log[log["reason"].str.startswith(OVERRULED)].replace(
        {"item": {"segment": "stretch"}}
    )
    if len(overruled):
        sizes = overruled.drop_duplicates(["subject", "name"]).groupby("item").size()
        items = (
            count(n, item, "stretches" if item == "stretch" else None) for item, n in sizes.items()
        )
        text += f" A table of overrides decided on {series(items)}."
    return text


def caveats(applied: list[Record], settings: PreprocessSettings) -> list[str]:
    """Where recordings were not treated alike."""
    found = []
    if len({(each["low"], each["high"]) for each in applied}) > 1:
        found.append(
            "The default filter differs between recordings, as their lengths or rates do. That "
            "can pass for a difference between subjects. Set `preprocess.band` for one filter."
        )
    references = Counter(each.get("reference", {}).get("now") for each in applied)
    if len(references) > 1 and settings.reference in (None, "none"):
        kinds = series(f"{name or 'not known'} in {n}" for name, n in references.most_common())
        unmended = settings.reference or min(each["channels"] for each in applied) < 8
        found.append(
            f"The recordings have different references ({kinds}). "
            + (
                "They were pooled as they are, which mixes unlike signals. Set "
                "`preprocess.reference: average`."
                if unmended
                else "So every analysis re-referenced them, files of averages too."
            )
        )
    return found


def _filter_design(applied: list[Record]) -> str:
    designs = [each["design"] for each in applied if each.get("design")]
    kinds = []
    if firs := [each for each in designs if each["type"] == "fir"]:
        widths = {series(map(number, each["transitions"])) for each in firs}
        kinds.append(
            f"a Hamming-windowed sinc FIR of order {_numbers(each['order'] for each in firs)}, run "
            f"once with its delay undone, with transition bands of {series(sorted(widths), 'or')} "
            "Hz outside the pass band and −6 dB in their middle"
        )
    if orders := [each["order"] for each in designs if each["type"] == "butterworth"]:
        kinds.append(
            f"a Butterworth IIR of order {_numbers(orders)}, run forward and backward over each "
            "epoch, with −6 dB at the cut-off"
        )
    return f" The filter was {', or '.join(kinds)}." if kinds else ""


def _reference_text(applied: list[Record], log: pd.DataFrame) -> str:
    text, records = "", [each.get("reference", {}) for each in applied]
    joined = log[(log["name"] == "reference") & (log["action"] == "corrected")]
    for reason, rows in joined.groupby("reason"):
        text += f" {count(len(rows), 'recording')} had {reason}."
    if restored := sorted({each["restored"] for each in records if each.get("restored")}):
        text += f" The online reference, {series(restored, 'or')}, was restored as a channel"
        averaged = any(each.get("restored") and each["now"] == "average" for each in records)
        text += ", and the signals were referred to the average." if averaged else "."
    if named := sorted({each["named"] for each in records if each.get("named")}):
        sites = (f"the mean of {series(own.split('+'))}" if "+" in own else own for own in named)
        text += f" The signals were re-referenced to {series(sites, 'or')}."
    return text


def _components_text(applied: list[Record], log: pd.DataFrame, settings: PreprocessSettings) -> str:
    if settings.ica == "iclabel":
        sizes = span(each["components"] for each in applied if each["components"])
        text = (
            f" Each session was decomposed into {sizes} independent components by extended infomax "
            "(Picard; Ablin et al. 2018), on a copy against the average reference and filtered "
            "from 1 to 100 Hz, or to the Nyquist frequency at rates up to 220 Hz. A component was "
            "removed if ICLabel (Pion-Tonachini et al. 2019; Li et al. 2022) gave eyes, muscle, "
            "heart, mains and channel noise together a probability of at least "
            f"{settings.iclabel_threshold:g}."
        )
    else:
        text = (
            " Independent components (FastICA) were removed if they followed an eye channel "
            f"(|r| > {artefacts.EYE_CORRELATION:g}) or, without one, followed the frontmost "
            f"electrodes and came in bursts (excess kurtosis > {artefacts.EYE_KURTOSIS:g})."
        )
    removed = log[(log["item"] == "component") & (log["action"] == "removed")]
    removed = removed.drop_duplicates(["subject", "name"])
    if removed.empty:
        return f"{text} None was."
    subjects = {each["subject"] for each in applied} | set(removed["subject"])
    counts = removed["subject"].value_counts().reindex(sorted(subjects), fill_value=0)
    text += f" The number removed per subject was {span(counts)}"
    text += f" (mean {number(counts.mean(), 2)})" if counts.nunique() > 1 else ""
    if settings.ica == "iclabel":
        kinds = removed["reason"].str.replace(r" \(.*", "", regex=True).value_counts()
        text += "; in all, " + series(f"{n} for {kind}" for kind, n in kinds.items())
    return text + "."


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
    source += ", and for bridges by electrical distance (Tenke and Kayser 2001)" if source else ""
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
