"""One subject's rows of the result tables."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from dynconn.analyses.seizure.scored import Scored
from dynconn.methods.seizure import scoring
from dynconn.methods.seizure.alarms import Span

Rows = Iterator[dict[str, Any]]
ALWAYS_ON = "always_on"
RATES = np.concatenate([[0], np.geomspace(1e-3, 0.05, 12)[:-1], np.linspace(0.05, 1, 39)])
_MULTIPLES = 2 ** (np.arange(-24, 19) / 12)
_TIMELINE_BINS = 500


def performance_and_roc(recordings: list[Scored], detector: str) -> tuple[dict[str, Any], Rows]:
    """A recording whose montage the detector cannot score counts neither for nor against it."""
    labelled = _labelled(recordings, detector)
    scores = np.concatenate([np.zeros(0), *(each.values("score", detector) for each in labelled)])
    ictal = [
        scoring.is_ictal(each.times, each.arrays.attrs["window"], each.seizures or [])
        for each in labelled
    ]
    auc, curve = scoring.roc(scores, np.concatenate([np.zeros(0, bool), *ictal]), RATES)
    points = (
        {"false_positive_rate": rate, "true_positive_rate": value}
        for rate, value in zip(RATES, curve, strict=True)
        if not np.isnan(value)
    )
    found = sum(len(each.detections(detector)) for each in recordings)
    row = {"auc": auc, "detections": found, "threshold": recordings[0].threshold(detector)}
    row["unscored"] = sum(not each.can_score(detector) for each in recordings)
    return row | _scores(labelled, [each.detections(detector) for each in labelled]), points


def tradeoff(recordings: list[Scored]) -> Rows:
    """The event scores at a range of thresholds, and those of a detector that never stops."""
    labelled = [each for each in recordings if each.seizures is not None]
    if not labelled:
        return
    for detector in labelled[0].detectors:
        own, last, scores = _labelled(labelled, detector), None, {}
        for threshold in labelled[0].threshold(detector) * _MULTIPLES if own else []:
            if (found := [each.detections(detector, threshold) for each in own]) != last:
                last, scores = found, _scores(own, found)
            yield {"detector": detector, "threshold": threshold} | scores
    always = [[(0.0, each.duration)] for each in labelled]
    yield {"detector": ALWAYS_ON, "threshold": 0.0} | _scores(labelled, always)


def events(recordings: list[Scored], detector: str) -> Rows:
    """Each labelled seizure, and each detection that matches none."""
    offset = 0.0
    for each in recordings:
        for (start, stop), outcome, latency in sorted(_outcomes(each, detector)):
            peak, channels = each.describe(detector, (start, stop), outcome in ("hit", "miss"))
            yield (
                {"recording": each.arrays.attrs["recording"], "outcome": outcome}
                | {"onset": start, "duration": stop - start, "latency": latency}
                | {"peak": peak, "channels": channels or None, "elapsed": offset + start}
            )
        offset += each.duration


def timeline(recordings: list[Scored]) -> Rows:
    """The first detector's highest sustained score in equal parts of the joined recordings."""
    offsets = np.cumsum([0, *(each.duration for each in recordings)])
    n_bins = int(np.clip(offsets[-1] / recordings[0].arrays.attrs["step"] / 2, 1, _TIMELINE_BINS))
    peaks, width = np.full(n_bins, np.nan), offsets[-1] / n_bins
    for offset, each in zip(offsets, recordings, strict=False):
        bins = np.minimum((offset + each.times) // width, n_bins - 1).astype(int)
        np.fmax.at(peaks, bins, each.values("sustained", each.detectors[0]))
    return ({"elapsed": (bin + 0.5) * width, "sustained": peak} for bin, peak in enumerate(peaks))


def _labelled(recordings: list[Scored], detector: str) -> list[Scored]:
    return [each for each in recordings if each.seizures is not None and each.can_score(detector)]


def _scores(labelled: list[Scored], found: list[list[Span]]) -> dict[str, float]:
    return scoring.event_scores(
        scoring.match(each.seizures or [], own, each.duration)._replace(
            duration=each.seconds_recorded
        )
        for each, own in zip(labelled, found, strict=True)
    )


def _outcomes(recording: Scored, detector: str) -> list[tuple[Span, str, float]]:
    found = recording.detections(detector)
    if recording.seizures is None or not recording.can_score(detector):
        return [(span, "unlabelled", np.nan) for span in found]
    matched = scoring.match(recording.seizures, found, recording.duration)
    return [(span, "false_alarm", np.nan) for span in matched.false_alarms] + [
        (span, "miss" if np.isnan(latency) else "hit", latency)
        for span, latency in zip(matched.seizures, matched.latencies, strict=True)
    ]
