"""Cleans one recording: channels, broken samples, filters, bad channels, eyes."""

from dataclasses import asdict
from typing import Any

import mne
import numpy as np

from dynconn.errors import concerning
from dynconn.io.channels import ChannelChoice, choose_channels, eeg_info
from dynconn.io.eeg.earlier_work import earlier_work
from dynconn.io.eeg.events import Event, recording_events, to_annotations
from dynconn.io.eeg.notes import log_notes, notes_of
from dynconn.io.eeg.opening import Eeg, is_averaged
from dynconn.io.eeg.units import volts_per_unit
from dynconn.io.stored.names import from_fif_label, to_fif_label
from dynconn.io.stored.quality import QualityLog
from dynconn.methods.artefacts import find_bad_channels, sample_windows
from dynconn.preprocess.eeg.eyes import remove_eye_components
from dynconn.preprocess.eeg.filtering import Filters, apply_filters, choose_filters, resample
from dynconn.preprocess.eeg.repair import repair_channels, to_replace
from dynconn.preprocess.eeg.signals import load_continuous, load_epoched
from dynconn.settings.preprocess import CleaningSettings
from dynconn.settings.recording import Recording


def clean_recording(
    eeg: Eeg,
    recording: Recording,
    rate: float,
    settings: CleaningSettings,
    rng: np.random.Generator,
    log: QualityLog,
) -> tuple[Eeg, dict[str, Any]]:
    """The scalp channels of an opened recording, cleaned, and a record of what was applied.

    Continuous data come back with all their events and bad stretches as annotations.
    """
    with concerning(recording.path):
        choice = choose_channels(eeg.info, settings.montage, settings.channels)
    settings = settings.model_copy(update={"channels": choice.wanted})
    volts, sfreq = volts_per_unit(eeg, recording, choice.names), eeg.info["sfreq"]
    continuous = isinstance(eeg, mne.io.BaseRaw)
    averaged = not continuous and is_averaged(eeg)
    events = _events_inside(eeg, recording, log) if continuous else []
    if recording.events and not continuous:
        log.add("recording", recording.events.name, "not used", "epochs keep their own events")
    for name, reason in choice.left_out.items():
        log.add("channel", name, "left out", reason)
    choice.note(eeg)
    log_notes(eeg, log)
    with concerning(recording.path):
        channels = [*choice.names, *(choice.eyes if settings.ica else [])]
        filters = _filters_for(eeg, list(choice.names), rate, settings)
        if continuous:
            breaks = [event.onset for event in events if event.is_break]
            data, faults = load_continuous(eeg, channels, volts, filters, rate, breaks)
            unusable = faults.unusable_channels()
        else:
            data, whole, unusable = load_epoched(eeg, channels, volts, log)
            data = resample(apply_filters(data, sfreq, filters, short=True), sfreq, rate)
        scalp, eyes = np.split(data, [len(choice.names)], axis=-2)
        bad = _bad_channels(eeg, scalp, rate, choice, unusable)
        scalp, names, positions = repair_channels(
            scalp, list(choice.names.values()), choice.positions, bad, settings, log
        )
        info = eeg_info(names, rate, positions)
        info["description"] = "csd" if "csd" in eeg.get_channel_types() else None
        if continuous:
            replaced = to_replace(bad, settings)
            events += faults.of(
                old for old, new in choice.names.items() if new in names and new not in replaced
            )
            _log_bad_stretches(events, log)
            cleaned = mne.io.RawArray(scalp, info).set_annotations(to_annotations(events))
        else:
            cleaned = _like(eeg[whole], scalp, info)
        if settings.ica and not averaged:
            remove_eye_components(cleaned, eyes, rng, log)
    kind = "continuous" if continuous else "averages" if averaged else "epochs"
    applied = {"kind": kind, "sfreq": rate, "recorded_sfreq": sfreq}
    applied["earlier"] = earlier_work(eeg, list(choice.names))
    return cleaned, asdict(filters) | applied | {
        "channels": len(names),
        "inspected": len(choice.names),
    }


def _events_inside(raw: mne.io.BaseRaw, recording: Recording, log: QualityLog) -> list[Event]:
    inside = []
    for index in range(0 if recording.events else notes_of(raw).omitted):
        log.add("event", f"omitted marker {index + 1}", "ignored", "outside the recording")
    for event in recording_events(recording, raw):
        if 0 <= event.onset < raw.duration:
            inside.append(event)
        elif event.is_bad and event.onset < 0 < event.onset + event.duration:
            inside.append(Event(0.0, event.onset + event.duration, event.name))
        else:
            log.add(
                "event", f"{event.name} at {event.onset:g} s", "ignored", "outside the recording"
            )
    return inside


def _log_bad_stretches(events: list[Event], log: QualityLog) -> None:
    for onset, duration, name in sorted({e for e in events if e.is_bad and e.duration}):
        reason = name.removeprefix("BAD").strip(" _") or "marked as bad"
        log.add("segment", f"{onset:.2f}–{onset + duration:.2f} s", "left out", reason)


def _filters_for(eeg: Eeg, channels: list[str], rate: float, settings: CleaningSettings) -> Filters:
    sfreq, picks = eeg.info["sfreq"], [eeg.ch_names.index(name) for name in channels]
    if isinstance(eeg, mne.io.BaseRaw):
        windows = sample_windows(eeg.get_data(picks, stop=int(30 * sfreq)), int(2 * sfreq))
    else:
        windows = eeg.get_data(picks, item=slice(30))
    duration = (eeg.n_times if isinstance(eeg, mne.io.BaseRaw) else len(eeg.times)) / sfreq
    if isinstance(eeg, mne.BaseEpochs) and is_averaged(eeg):
        duration = 0  # Averages were high-passed before averaging, if at all.
    windows = np.nan_to_num(windows, posinf=0, neginf=0)
    return choose_filters(settings, windows, sfreq, rate, duration, isinstance(eeg, mne.BaseEpochs))


def _bad_channels(
    eeg: Eeg, scalp: np.ndarray, rate: float, choice: ChannelChoice, unusable: dict[str, str]
) -> dict[str, str]:
    names = list(choice.names.values())
    windows = scalp if scalp.ndim == 3 else sample_windows(scalp, round(rate))
    found = find_bad_channels(windows)
    if scalp.ndim == 3 and is_averaged(eeg):  # A focal response is no sign of a bad electrode.
        found = {index: reason for index, reason in found.items() if reason == "flat"}
    bad = {names[index]: reason for index, reason in found.items()}
    for old, new in choice.names.items():
        if old in unusable:
            bad[new] = unusable[old]
        elif old in eeg.info["bads"]:
            bad.setdefault(new, "marked as bad in the file")
    return bad


def _like(epochs: mne.BaseEpochs, data: np.ndarray, info: mne.Info) -> mne.EpochsArray:
    return mne.EpochsArray(
        data,
        info,
        epochs.events,
        epochs.tmin,
        {to_fif_label(from_fif_label(name)): code for name, code in epochs.event_id.items()},
        metadata=epochs.metadata[["averaged"]] if is_averaged(epochs) else None,
        on_missing="ignore",
    )
