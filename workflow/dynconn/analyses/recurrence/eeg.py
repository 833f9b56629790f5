"""Cuts a cleaned EEG recording into windows, each with its condition."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import mne
import numpy as np
import pandas as pd

from dynconn.analyses.recurrence.stored import Cut
from dynconn.connectivity.cortex import region_filters
from dynconn.errors import InputError
from dynconn.io.channels import channel_positions
from dynconn.io.eeg.events import annotated_events
from dynconn.io.stored.cleaned import CleanedRecording
from dynconn.methods.recurrence.rhythms import band_windows, is_plausible
from dynconn.methods.windows import to_samples
from dynconn.preprocess.eeg.continuous import referenced_signal
from dynconn.preprocess.eeg.reference import choose_reference, is_csd
from dynconn.preprocess.epochs.conditions import trial_events
from dynconn.settings.analyses.recurrence import EEG_WINDOW, RHYTHMS, WindowSettings
from dynconn.settings.epochs import CuttingSettings
from dynconn.settings.preprocess import Reference, passes
from dynconn.settings.space import SpaceSettings

_FEWEST_IN_BLOCK = 4


def cut_eeg(
    recording: CleanedRecording,
    reference: Reference | None,
    naming: CuttingSettings,
    settings: WindowSettings,
    space: SpaceSettings,
    template: list[Path],
) -> Cut:
    if not recording.is_continuous:
        raise InputError(
            "`recurrence` needs continuous EEG, but this file holds epochs or averages. Point the "
            "table at the continuous recording, or use `contrast` or `states`."
        )
    raw = recording.open()
    if space.space == "cortex":
        regions = region_filters(raw.info, space, recording.subject, template)
        scalp, nodes, positions = referenced_signal(raw, "none"), regions.names, regions.centres
        signal = replace(scalp, read=lambda start, stop: regions.weights @ scalp.read(start, stop))
        applied = "cortex"
    else:
        chosen = choose_reference(raw.info, reference, preferred="average")
        signal, nodes = referenced_signal(raw, chosen), raw.ch_names
        positions, applied = channel_positions(raw.info), "csd" if is_csd(raw.info) else str(chosen)
    window = to_samples(settings.window or EEG_WINDOW, signal.sfreq) / signal.sfreq
    bands = settings.bands or _passed_rhythms(recording.applied)
    rhythms = band_windows(signal, settings.window or EEG_WINDOW, list(bands.values()))
    starts = window * np.arange(len(rhythms[0]))
    usable = signal.is_clean(starts, starts + window)
    usable[usable] = is_plausible([band[usable] for band in rhythms])
    labels = {"subject": recording.subject, "session": recording.session}
    labels |= {"recording": recording.name}
    windows = pd.DataFrame({"start": starts, "stop": starts + window, "place": range(len(starts))})
    condition = recording.condition or _blocks(raw, starts + window / 2, window, naming)
    about = {"duration": raw.duration, "window": window, "bands": bands}
    return Cut(
        windows.assign(**labels, condition=condition)[usable],
        {name: band[usable] for name, band in zip(bands, rhythms, strict=True)},
        nodes,
        positions,
        labels | about | {"reference": applied},
    )


def _passed_rhythms(applied: dict[str, Any]) -> dict[str, tuple[float, float]]:
    low, high = applied["low"] or 0, applied["high"] or applied["sfreq"] / 2
    passed = {name: band for name, band in RHYTHMS.items() if passes(band, (low, high))}
    return passed or {"broadband": (low, high)}


def _blocks(
    raw: mne.io.BaseRaw, times: np.ndarray, window: float, naming: CuttingSettings
) -> np.ndarray:
    """The condition at each time, from the events that typically last several windows."""
    events = trial_events([event for event in annotated_events(raw) if not event.is_bad], naming)
    found = np.full(len(times), None)
    for name in dict.fromkeys(event.name for event in events):
        own = [event for event in events if event.name == name]
        if np.median([event.duration for event in own]) >= _FEWEST_IN_BLOCK * window:
            for event in own:
                found[(times >= event.onset) & (times < event.onset + event.duration)] = name
    return found
