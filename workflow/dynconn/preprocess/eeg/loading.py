"""Brings one recording as far as it can go alone: filtered, repaired, and its faults marked."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import mne
import numpy as np

from dynconn.errors import concerning
from dynconn.io.channels import ChannelChoice, choose_channels, eeg_info
from dynconn.io.eeg.earlier_work import earlier_work
from dynconn.io.eeg.events import Event, recording_events, to_annotations
from dynconn.io.eeg.notes import log_notes, notes_of, places_in_file
from dynconn.io.eeg.opening import Eeg, is_averaged
from dynconn.io.eeg.units import volts_per_unit
from dynconn.io.stored.names import from_fif_label, to_fif_label
from dynconn.io.stored.quality import QualityLog
from dynconn.methods.artefacts import sample_windows
from dynconn.preprocess.eeg.cap import Cap, CapPlan
from dynconn.preprocess.eeg.filtering import describe_filter, filters_for
from dynconn.preprocess.eeg.overrides import overruled_time
from dynconn.preprocess.eeg.reference import NAMED
from dynconn.preprocess.eeg.signals import Loader, good_windows
from dynconn.preprocess.eeg.views import Views
from dynconn.settings.overrides import Override
from dynconn.settings.preprocess import CleaningSettings, FixedReference
from dynconn.settings.recording import Recording

_BROAD_BAND, _BROAD_SECONDS = (1.0, 100.0), 3


@dataclass(frozen=True)
class Loaded:
    eeg: Eeg
    """The whole cap. Continuous data have all their events and bad stretches as annotations."""
    cap: Cap
    eyes: np.ndarray
    """… × eye channel × time."""
    broad: mne.EpochsArray | None
    """Good pieces in the band that ICLabel needs."""
    applied: dict[str, Any]
    views: Views


def load_recording(
    eeg: Eeg,
    recording: Recording,
    rates: tuple[float, float],
    settings: CleaningSettings,
    reference: FixedReference,
    overrides: Sequence[Override],
    log: QualityLog,
) -> Loaded:
    """`rates` are those of the result and of the broad-band pieces."""
    with concerning(recording.path):
        choice = choose_channels(eeg.info, settings.montage, settings.channels)
        settings = settings.model_copy(update={"channels": choice.wanted})
        plan = CapPlan(eeg, recording, choice, settings, reference)
    volts = volts_per_unit(eeg, recording, choice.names)
    continuous = isinstance(eeg, mne.io.BaseRaw)
    events = _events_inside(eeg, recording, log) if continuous else []
    if recording.events and not continuous:
        log.add("recording", recording.events.name, "not used", "epochs keep their own events")
    for name, reason in choice.left_out.items():
        log.add("channel", name, "left out", reason)
    choice.note(eeg)
    log_notes(eeg, log)
    with concerning(recording.path):
        return _load(eeg, volts, events, choice, plan, rates, settings, overrides, log)


def _load(
    eeg: Eeg,
    volts: float,
    events: list[Event],
    choice: ChannelChoice,
    plan: CapPlan,
    rates: tuple[float, float],
    settings: CleaningSettings,
    overrides: Sequence[Override],
    log: QualityLog,
) -> Loaded:
    continuous, (rate, broad_rate) = isinstance(eeg, mne.io.BaseRaw), rates
    averaged = not continuous and is_averaged(eeg)
    loader = Loader(eeg, volts, [event.onset for event in events if event.is_break])
    filters = filters_for(eeg, list(choice.names), rate, settings)
    eye_channels = [name for name in choice.eyes if settings.ica is True]
    data = loader.load([*plan.load, *eye_channels], filters, rate, log)
    data, eyes = np.split(data, [len(plan.load)], axis=-2)
    known = dict.fromkeys(eeg.info["bads"], "marked as bad in the file") | loader.unusable
    windows = sample_windows(data, round(rate)) if continuous else data
    cap = plan.cap(windows, known, averaged, overrides, log)
    events += loader.faults.of(cap.used) if continuous else []
    events = overruled_time(events, eeg.duration if continuous else None, overrides, log)
    _log_bad_stretches(events, log)
    bad = [(event.onset, event.onset + event.duration) for event in events if event.is_bad]
    views = Views(loader, choice, data, rate, cap.replaced, bad)

    def info_at(sfreq: float) -> mne.Info:
        info = eeg_info(cap.mixture.names, sfreq, cap.mixture.positions)
        named = NAMED if cap.reference["named"] else None
        info["description"] = "csd" if "csd" in eeg.get_channel_types() else named
        return info

    data, broad = cap.mixture.apply(data), None
    if continuous:
        cleaned = mne.io.RawArray(data, info_at(rate)).set_annotations(to_annotations(events))
    else:
        cleaned = _like(eeg, loader.whole, data, info_at(rate))
    if settings.ica == "iclabel" and not averaged:
        band = (_BROAD_BAND[0], _BROAD_BAND[1] if broad_rate > 2.2 * _BROAD_BAND[1] else None)
        wide = filters_for(eeg, plan.load, broad_rate, settings.model_copy(update={"band": band}))
        pieces = loader.again(plan.load, wide, broad_rate)
        pieces = good_windows(pieces, broad_rate, _BROAD_SECONDS, bad)
        broad = mne.EpochsArray(cap.mixture.apply(pieces), info_at(broad_rate))
    kind = "continuous" if continuous else "averages" if averaged else "epochs"
    applied = asdict(filters) | {"kind": kind, "sfreq": rate, "recorded_sfreq": eeg.info["sfreq"]}
    applied |= {"channels": len(cap.final), "inspected": len(choice.names)}
    applied |= {"design": describe_filter(filters, eeg.info["sfreq"], short=not continuous)}
    applied |= {"earlier": earlier_work(eeg, list(choice.names)), "reference": cap.reference}
    return Loaded(cleaned, cap, eyes, broad, applied, views)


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


def _like(
    epochs: mne.BaseEpochs, whole: np.ndarray, data: np.ndarray, info: mne.Info
) -> mne.EpochsArray:
    places = places_in_file(epochs)[whole]
    return mne.EpochsArray(
        data,
        info,
        epochs.events[whole],
        epochs.tmin,
        {to_fif_label(from_fif_label(name)): code for name, code in epochs.event_id.items()},
        metadata=epochs.metadata[["averaged"]][whole] if is_averaged(epochs) else None,
        on_missing="ignore",
        selection=places,
        drop_log=tuple(() if at in places else ("dropped",) for at in range(places[-1] + 1)),
    )
