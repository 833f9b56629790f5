"""Pools the trials of a subject's sessions and runs into one set of epochs."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import mne
import numpy as np
import pandas as pd

from dynconn.errors import InputError, concerning, listing
from dynconn.io.stored.cleaned import CleanedRecording
from dynconn.io.stored.names import to_fif_label
from dynconn.io.stored.quality import QualityLog
from dynconn.preprocess.epochs.cutting import (
    Cut,
    cut_recording,
    find_spoilt_trials,
    subtract_baseline,
)
from dynconn.preprocess.epochs.overrides import overruled_trials
from dynconn.settings.design import in_session
from dynconn.settings.epochs import EVENT_WINDOW, FIXED_WINDOW, CuttingSettings
from dynconn.settings.overrides import Override


def pool_trials(
    recordings: list[CleanedRecording],
    settings: CuttingSettings,
    log: QualityLog,
    by_session: bool = False,
    overrides: Sequence[Override] = (),
) -> tuple[mne.EpochsArray | None, list[str]]:
    """The subject's epochs, None if no trial is left, and the event names that were seen."""
    opened = [recording.open() for recording in recordings]
    channels = [name for name in opened[0].ch_names if all(name in eeg.ch_names for eeg in opened)]
    if len(channels) < 2:
        raise InputError(
            f"the recordings {listing(r.name for r in recordings)} share no channels. "
            "Analyse each montage as its own study."
        )
    all_fixed = settings.fill_events or all(recording.condition for recording in recordings)
    window = settings.window or (FIXED_WINDOW if all_fixed else EVENT_WINDOW)
    cuts = []
    for recording, eeg in zip(recordings, opened, strict=True):
        own_log = log.of(recording.name)
        for name in sorted(set(eeg.ch_names).difference(channels)):
            own_log.add("channel", name, "dropped", "not in all of the subject's recordings")
        with concerning(recording.source):
            cut = cut_recording(eeg.pick(channels), recording.condition, window, settings, own_log)
        cut = _without_spoilt(cut, channels, settings, own_log, overrides)
        labels: dict[str, Any] = {"recording": recording.name, "session": recording.session or ""}
        if by_session and recording.session:
            labels["condition"] = [
                in_session(own, recording.session) for own in cut.trials.condition
            ]
        cuts.append(replace(cut, trials=cut.trials.assign(**labels)))
    seen = sorted({name for cut in cuts for name in cut.event_names})
    cuts = [cut for cut in cuts if len(cut.data)]
    return (_as_epochs(cuts, opened[0].info, settings) if cuts else None), seen


def _without_spoilt(
    cut: Cut,
    channels: list[str],
    settings: CuttingSettings,
    log: QualityLog,
    overrides: Sequence[Override],
) -> Cut:
    names = [
        f"{condition} at {onset:.2f} s" if np.isfinite(onset) else f"{condition} trial {number + 1}"
        for number, condition, onset in cut.trials[["condition", "onset"]].itertuples()
    ]
    cut = replace(cut, trials=cut.trials.assign(name=names))
    averaged = cut.trials["averaged"].any()
    spoilt = {} if averaged else find_spoilt_trials(cut.data, channels, settings)
    spoilt = overruled_trials(spoilt, cut.trials, overrides, log)
    for index, reason in sorted(spoilt.items()):
        log.add("trial", names[index], "dropped", reason)
    kept = [index for index in range(len(cut.data)) if index not in spoilt]
    return replace(cut, data=cut.data[kept], trials=cut.trials.iloc[kept])


def _as_epochs(cuts: list[Cut], info: mne.Info, settings: CuttingSettings) -> mne.EpochsArray:
    first = max(cut.first_sample for cut in cuts)
    stop = min(cut.first_sample + cut.data.shape[2] for cut in cuts)
    if stop - first < 2:
        raise InputError("its recordings' epochs share no time span. Cut them alike.")
    data = np.concatenate(
        [cut.data[..., first - cut.first_sample : stop - cut.first_sample] for cut in cuts]
    )
    trials = pd.concat([cut.trials for cut in cuts], ignore_index=True)
    if trials["averaged"].any() and not trials["averaged"].all():
        raise InputError("its recordings mix averages and single trials. List only one kind.")
    if trials["averaged"].any():
        data, trials = _combined_averages(data, trials)
    times = np.arange(first, stop) / info["sfreq"]
    data = subtract_baseline(data, times, bool(trials["averaged"].any()), settings)
    codes, names = pd.factorize(trials["condition"])
    events = np.column_stack([np.arange(len(data)), np.zeros_like(codes), codes + 1])
    event_id = {to_fif_label(name): code for code, name in enumerate(names, start=1)}
    return mne.EpochsArray(data, info, events, times[0], event_id, metadata=trials)


def _combined_averages(data: np.ndarray, trials: pd.DataFrame) -> tuple[np.ndarray, pd.DataFrame]:
    """One average per condition, in which each counts by the trials behind it."""
    groups, counts = trials.groupby("condition", sort=False), trials["averaged"].to_numpy()
    combined = groups.head(1).reset_index(drop=True)
    members = [groups.indices[name] for name in combined["condition"]]
    means = [np.average(data[own], axis=0, weights=counts[own]) for own in members]
    return np.array(means), combined.assign(averaged=[counts[own].sum() for own in members])
