"""Cleans recordings: channels, broken samples, filters, bad channels, reference, components."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from dynconn.errors import concerning
from dynconn.io.eeg.opening import Eeg
from dynconn.io.stored.quality import QualityLog
from dynconn.preprocess.eeg.components import (
    Component,
    log_components,
    overruled_components,
    require_component,
)
from dynconn.preprocess.eeg.eyes import eye_components
from dynconn.preprocess.eeg.iclabel import label_components, require_suitable
from dynconn.preprocess.eeg.loading import Loaded, load_recording
from dynconn.settings.overrides import Override, applying
from dynconn.settings.preprocess import HIGHEST_DEFAULT_RATE, CleaningSettings, FixedReference
from dynconn.settings.recording import Recording


@dataclass(frozen=True)
class Cleaned:
    eeg: Eeg
    """Continuous data have all their events and bad stretches as annotations."""
    applied: dict[str, Any]
    views: dict[str, Any]
    """Small summaries for the subject's page."""
    components: list[str]


def clean_together(
    opened: list[tuple[Eeg, Recording]],
    rate: float,
    settings: CleaningSettings,
    rng: np.random.Generator,
    log: QualityLog,
    overrides: Sequence[Override] = (),
    reference: FixedReference = None,
) -> list[Cleaned]:
    """The scalp channels of recordings that share a decomposition: one, unless `ica` is `iclabel`.

    The caller checks that each override of a component found its own, by `require_component`.
    """
    rates = rate, min(HIGHEST_DEFAULT_RATE, *(eeg.info["sfreq"] for eeg, _ in opened))
    recordings = [recording for _, recording in opened]
    loaded = [
        load_recording(eeg, row, rates, settings, reference, overrides, log.of(row.name))
        for eeg, row in opened
    ]
    decomposed = [own for own in loaded if settings.ica and own.applied["kind"] != "averages"]
    components: list[Component] = []
    if decomposed:
        with concerning(recordings[0].path):
            components, unmixing, channels = _decompose(decomposed, settings, rng)
        rows = applying(overrides, "component", *(row.name for row in recordings))
        components = overruled_components(components, rows)
        for own in decomposed:
            _subtract(own.eeg, components, unmixing, channels)
    return [
        _finished(own, [] if own.applied["kind"] == "averages" else components, log.of(row.name))
        for own, row in zip(loaded, recordings, strict=True)
    ]


def clean_recording(
    eeg: Eeg,
    recording: Recording,
    rate: float,
    settings: CleaningSettings,
    rng: np.random.Generator,
    log: QualityLog,
    overrides: Sequence[Override] = (),
    reference: FixedReference = None,
) -> tuple[Eeg, dict[str, Any]]:
    """One recording alone, and a record of what was applied."""
    (cleaned,) = clean_together([(eeg, recording)], rate, settings, rng, log, overrides, reference)
    for row in applying(overrides, "component", recording.name):
        require_component(row, cleaned.components)
    return cleaned.eeg, cleaned.applied


def _decompose(
    loaded: list[Loaded], settings: CleaningSettings, rng: np.random.Generator
) -> tuple[list[Component], np.ndarray, list[str]]:
    """The components, their unmixing matrix, and the channels that it takes."""
    if settings.ica != "iclabel":
        (own,) = loaded
        return *eye_components(own.eeg, own.eyes, rng), own.eeg.ch_names
    for own in loaded:
        require_suitable(own.eeg.info)
    measured = [
        name for name in loaded[0].eeg.ch_names if all(name in own.cap.measured for own in loaded)
    ]
    excerpts = [own.broad for own in loaded if own.broad is not None]
    return *label_components(excerpts, measured, settings.iclabel_threshold, rng), measured


def _subtract(
    eeg: Eeg, components: list[Component], unmixing: np.ndarray, channels: list[str]
) -> None:
    keep, columns = np.eye(len(eeg.ch_names)), [eeg.ch_names.index(name) for name in channels]
    for own, weights in zip(components, unmixing, strict=True):
        if own.removed:
            keep[:, columns] -= np.outer([own.pattern[name] for name in eeg.ch_names], weights)
    if any(own.removed for own in components):
        eeg.apply_function(lambda signals: keep @ signals, picks="all", channel_wise=False)


def _finished(loaded: Loaded, components: list[Component], log: QualityLog) -> Cleaned:
    log_components(components, log)
    views, signal = loaded.views.after(loaded.eeg, components, loaded.applied["high"])
    if loaded.eeg.ch_names != loaded.cap.final:
        loaded.eeg.pick(loaded.cap.final)
    applied = loaded.applied | {"signal": signal, "components": len(components)}
    return Cleaned(loaded.eeg, applied, views, [own.name for own in components])
