"""Finds the transitions in each of one subject's recordings."""

from pathlib import Path
from typing import Any

import mne
import numpy as np
import pandas as pd
import xarray as xr

from dynconn.errors import InputError, concerning
from dynconn.io.channels import channel_positions
from dynconn.io.eeg.events import annotated_events
from dynconn.io.results import write_arrays, write_json, write_table
from dynconn.io.stored.axes import channel_coords
from dynconn.io.stored.cleaned import CleanedRecording, read_cleaned
from dynconn.io.stored.names import file_names
from dynconn.methods.transitions import detection
from dynconn.methods.transitions.detection import Detection, Signal
from dynconn.methods.transitions.tracking import CAUSAL, TransitionTracker
from dynconn.preprocess.eeg.continuous import referenced_signal
from dynconn.preprocess.eeg.reference import choose_reference, is_csd
from dynconn.settings.analyses.transitions import DetectionSettings, TrackerSettings
from dynconn.settings.preprocess import Reference


def run(
    cleaned: Path, detected: Path, reference: Reference | None, settings: DetectionSettings
) -> None:
    recordings, records, scores = read_cleaned(cleaned), [], []
    stems = file_names(recording.name for recording in recordings)
    for recording in recordings:
        with concerning(recording.source):
            raw = _open(recording)
            applied = choose_reference(raw.info, reference, preferred="average")
            settings.check_window(raw.info["sfreq"], len(raw.ch_names))
        window = settings.window or detection.default_window(len(raw.ch_names), raw.info["sfreq"])
        signal = referenced_signal(raw, applied)
        detections = _detect(signal, recording, settings.model_copy(update={"window": window}))
        labels = {"subject": recording.subject, "recording": recording.name}
        for method, own in detections.items():
            columns = {"time": own.times, "score": own.scores, "level": own.levels}
            scores.append(
                pd.DataFrame(labels | {"method": method} | columns).dropna(subset="score")
            )
        change = f"{stems[recording.name]}.nc"
        leading = detections[settings.methods[0]]
        write_arrays(detected / change, _strongest_change(signal, raw.info, leading, window))
        records.append(
            labels
            | {"duration": raw.duration, "window": window, "change": change, "bad": signal.bad}
            | {"reference": "csd" if is_csd(raw.info) else applied}
            | {"marks": [event for event in annotated_events(raw) if not event.is_bad]}
            | {"methods": {name: _record(own) for name, own in detections.items()}}
        )
    write_table(detected / "scores.tsv", pd.concat(scores))
    write_json(detected / "recordings.json", records)


def _open(recording: CleanedRecording) -> mne.io.BaseRaw:
    if not recording.is_continuous:
        raise InputError(
            "`transitions` needs continuous EEG, but this file holds epochs or averages. Point the "
            "table at the continuous recording, or use `contrast` or `states`."
        )
    return recording.open()


def _detect(
    signal: Signal, recording: CleanedRecording, settings: DetectionSettings
) -> dict[str, Detection]:
    assert settings.window
    found = {}
    if "segmentation" in settings.methods:
        found["segmentation"] = detection.find_transitions(
            signal,
            settings.window,
            settings.min_duration,
            settings.penalty,
            settings.features,
            (recording.applied["low"] or 0, recording.applied["high"] or np.inf),
            settings.invariant_band,
        )
    if set(CAUSAL) & set(settings.methods):
        tracker = TransitionTracker(signal.sfreq, **settings.only(TrackerSettings).model_dump())
        found |= detection.track(signal, tracker)
    return {method: found[method] for method in settings.methods}


def _record(own: Detection) -> dict[str, Any]:
    judged = bool(np.isfinite(own.scores + own.levels).any())
    return {"times": own.transitions, "scores": own.scores[own.found]} | {
        "lag": own.lag,
        "judged": judged,
    }


def _strongest_change(signal: Signal, info: mne.Info, own: Detection, window: float) -> xr.Dataset:
    if not len(own.found):
        return xr.Dataset()
    index = int(own.scores[own.found].argmax())
    return xr.Dataset(
        {
            "change": (
                ("source", "target"),
                detection.network_change(signal, own.transitions, index, window),
            )
        },
        channel_coords(info.ch_names, channel_positions(info)),
        {"time": own.transitions[index]},
    )
