"""Cuts cleaned recordings into trials of named conditions, and rejects the spoilt ones."""

from collections import Counter, defaultdict
from dataclasses import dataclass

import mne
import numpy as np
import pandas as pd

from dynconn.errors import InputError
from dynconn.io.eeg.events import Event, annotated_events
from dynconn.io.eeg.opening import Eeg, is_averaged, trial_names
from dynconn.io.stored.quality import QualityLog
from dynconn.methods.artefacts import FLAT_BELOW, find_outlying_trials
from dynconn.preprocess.epochs.conditions import stored_conditions, stored_delay, trial_events
from dynconn.preprocess.epochs.event_names import near_misses
from dynconn.settings.epochs import CuttingSettings


@dataclass(frozen=True)
class Cut:
    """The trials of one recording."""

    data: np.ndarray
    """Trial × channel × time, in volts."""
    first_sample: int
    """The first sample's place relative to the event."""
    trials: pd.DataFrame
    """Per trial: `condition`, `onset` in seconds, and `averaged`, the count behind an average."""
    event_names: list[str]
    """All that the recording has, for messages."""


def cut_recording(
    eeg: Eeg,
    condition: str | None,
    window: tuple[float, float],
    settings: CuttingSettings,
    log: QualityLog,
) -> Cut:
    """`window` applies to continuous data; files of epochs are cropped only on request."""
    if isinstance(eeg, mne.io.BaseRaw):
        return _cut_continuous(eeg, condition, window, settings, log)
    names = [condition] * len(eeg) if condition else trial_names(eeg)
    if delay := stored_delay(settings):
        eeg.shift_time(-round(delay * eeg.info["sfreq"]) / eeg.info["sfreq"])
    if settings.window:
        require_window_inside(window, (eeg.tmin, eeg.tmax), eeg.info["sfreq"])
        eeg.crop(max(window[0], eeg.tmin), min(window[1], eeg.tmax))
    trials = pd.DataFrame({"condition": stored_conditions(names, settings)})
    trials.index = pd.Index(eeg.selection)  # Their places in the user's file.
    trials["onset"] = np.nan
    trials["averaged"] = eeg.metadata["averaged"].to_numpy() if is_averaged(eeg) else 0
    used = trials["condition"].notna().to_numpy()
    first = round(eeg.tmin * eeg.info["sfreq"])
    return Cut(eeg.get_data()[used], first, trials[used], sorted(set(names)))


def require_window_inside(
    window: tuple[float, float], span: tuple[float, float], sfreq: float
) -> None:
    if window[0] < span[0] - 1.5 / sfreq or window[1] > span[1] + 1.5 / sfreq:
        raise InputError(
            f"`epochs.window` asks for {window[0]:g} to {window[1]:g} s, but its epochs run "
            f"from {span[0]:g} to {span[1]:g} s. Narrow the window or leave it out."
        )


def _cut_continuous(
    raw: mne.io.BaseRaw,
    condition: str | None,
    window: tuple[float, float],
    settings: CuttingSettings,
    log: QualityLog,
) -> Cut:
    sfreq = raw.info["sfreq"]
    first, stop = (round(edge * sfreq) for edge in window)
    if stop - first < 2:
        raise InputError("`epochs.window` is shorter than two samples. Give it in seconds.")
    events = annotated_events(raw)
    if condition:
        marks = [Event(0.0, raw.n_times / sfreq, condition)]
        label = stored_conditions([condition], settings)[0]
        chosen = [marks[0]._replace(name=label)] if label else []
    else:
        marks = [event for event in events if not event.is_bad]
        chosen = trial_events(marks, settings)
        for event, name in near_misses(settings.named_events, (e.name for e in marks)).items():
            reason = f"its event '{event}' is in no condition, although '{name}' is"
            log.add("recording", log.recording, "suspect", reason)
    if condition or settings.fill_events:
        anchors = [
            (at, name)
            for onset, duration, name in chosen
            for at in range(
                round(onset * sfreq) - first,
                round((onset + duration) * sfreq) - stop + 1,
                stop - first,
            )
        ]
    else:
        anchors = [(round(event.onset * sfreq), event.name) for event in chosen]
    bad = [event for event in events if event.is_bad]
    starts, ends = np.reshape([(mark.onset, mark.onset + mark.duration) for mark in bad], (-1, 2)).T
    pieces, rows = [], []
    for sample, label in _without_conflicts(anchors, sfreq, bool(settings.conditions), log):
        begin, end = (sample + first) / sfreq, (sample + stop) / sfreq
        spoilt = np.flatnonzero((starts < end) & (ends > begin))
        name = f"{label} at {sample / sfreq:.2f} s"
        if sample + first < 0 or sample + stop > raw.n_times:
            log.add("trial", name, "dropped", "reaches outside the recording")
        elif spoilt.size:
            log.add("trial", name, "dropped", f"overlaps '{bad[spoilt[0]].name}'")
        else:
            pieces.append(raw.get_data(start=sample + first, stop=sample + stop))
            rows.append((label, sample / sfreq, 0))
    data = np.reshape(pieces, (len(pieces), len(raw.ch_names), stop - first))
    trials = pd.DataFrame(rows, columns=["condition", "onset", "averaged"])
    return Cut(data, first, trials, sorted({event.name for event in marks}))


def _without_conflicts(
    anchors: list[tuple[int, str]], sfreq: float, named: bool, log: QualityLog
) -> list[tuple[int, str]]:
    """Each trial once. One in two conditions is a slip if rare, and the design if not."""
    labels: dict[int, list[str]] = defaultdict(list)
    for sample, label in dict.fromkeys(anchors):
        labels[sample].append(label)
    totals = Counter(label for own in labels.values() for label in own)
    shared = Counter(tuple(sorted(own)) for own in labels.values() if len(own) > 1)
    slips = {
        own for own, n in shared.items() if named and 2 * n < min(map(totals.__getitem__, own))
    }
    for own in sorted(shared.keys() - slips):
        reason = f"{shared[own]} trials count in each of these conditions, as their events coincide"
        log.add("event", " and ".join(own), "shared", reason)
    kept = []
    for sample, names in labels.items():
        if (own := tuple(sorted(names))) in slips:
            reason = f"its events fall in the conditions {' and '.join(own)}"
            log.add("trial", f"{own[0]} at {sample / sfreq:.2f} s", "dropped", reason)
        else:
            kept += [(sample, label) for label in names]
    return kept


def find_spoilt_trials(
    data: np.ndarray, channels: list[str], settings: CuttingSettings
) -> dict[int, str]:
    """The trials to drop, with the reason for each."""
    if settings.reject == "none" or len(data) == 0:
        return {}
    amplitudes = np.ptp(data, axis=2)
    if isinstance(settings.reject, str):
        excess = find_outlying_trials(amplitudes)
    else:
        excess = amplitudes > settings.reject * 1e-6
    reasons = {}
    for trial in np.flatnonzero((amplitudes < FLAT_BELOW).any(axis=1)):
        reasons[int(trial)] = f"flat at {channels[amplitudes[trial].argmin()]}"
    for trial in np.flatnonzero(excess.any(axis=1)):
        worst = (amplitudes[trial] * excess[trial]).argmax()
        reasons[int(trial)] = (
            f"large amplitude ({amplitudes[trial, worst] * 1e6:.0f} µV at {channels[worst]})"
        )
    return reasons


def subtract_baseline(
    data: np.ndarray, times: np.ndarray, averaged: bool, settings: CuttingSettings
) -> np.ndarray:
    if isinstance(settings.baseline, tuple):
        inside = (times >= settings.baseline[0]) & (times <= settings.baseline[1])
        if not inside.any():
            raise InputError(
                f"`epochs.baseline` lies outside the epochs, which run from {times[0]:g} to "
                f"{times[-1]:g} s. Move it inside."
            )
    else:
        inside = (times < 0) & (settings.baseline == "auto" and not averaged)
    return data - data[..., inside].mean(axis=-1, keepdims=True) if inside.any() else data
