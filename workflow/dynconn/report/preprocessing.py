"""The methods text of preprocessing, from what was applied."""

from typing import Any

from dynconn.report.words import number, series
from dynconn.settings.epochs import EpochsSettings
from dynconn.settings.preprocess import PreprocessSettings

WORKS = (
    "Bigdely-Shamlo, Mullen, Kothe, Su and Robbins (2015). The PREP pipeline: standardized "
    "preprocessing for large-scale EEG analysis. Frontiers in Neuroinformatics 9.",
)
_BAD_CHANNELS = {
    "interpolate": "interpolated with spherical splines, or dropped where the montage "
    "was too sparse",
    "drop": "dropped",
    "keep": "kept unless they were flat",
}


def cleaning_text(applied: list[dict[str, Any]], settings: PreprocessSettings) -> str:
    """`applied` holds each recording's filters and sampling rate."""
    filters = series(sorted({_band(each["low"], each["high"]) for each in applied}), "or")
    rates = series(map(number, sorted({each["sfreq"] for each in applied})), "or")
    notches = series(map(number, sorted({at for each in applied for at in each["notches"]})))
    text = f"The EEG was {filters}" + (f", notch-filtered at {notches} Hz," if notches else "")
    text += (
        f" and analysed at {rates} Hz. Channels that were flat, far larger or noisier than the "
        "rest, or unrelated to all others (after Bigdely-Shamlo et al. 2015) were "
        f"{_BAD_CHANNELS[settings.bad_channels]}."
    )
    if settings.ica:
        text += " Independent components (FastICA) that followed the eyes (|r| > 0.7) were removed."
    return text


def epochs_text(window: list[float], averaged: bool, settings: EpochsSettings) -> str:
    span = f"from {number(round(window[0], 2))} to {number(round(window[1], 2))} s"
    text = f" The data were averages {span}" if averaged else f" Epochs ran {span}"
    if isinstance(settings.baseline, tuple):
        start, stop = map(number, settings.baseline)
        text += f", with the mean from {start} to {stop} s subtracted"
    elif settings.baseline == "auto" and window[0] < 0 and not averaged:
        text += ", with the mean before the event subtracted"
    if averaged or settings.reject == "none":
        return text + "."
    if isinstance(settings.reject, str):
        limit = "was over three times, and over four robust SDs on a log scale above, its median"
    else:
        limit = f"passed {number(settings.reject)} µV"
    return f"{text}. A trial was rejected if the peak-to-peak amplitude of any channel {limit}."


def _band(low: float | None, high: float | None) -> str:
    if low and high:
        return f"band-pass filtered from {number(low)} to {number(high)} Hz with zero phase"
    if low or high:
        return (
            f"{'high' if low else 'low'}-pass filtered at {number(low or high or 0)} "
            "Hz with zero phase"
        )
    return "left unfiltered"
