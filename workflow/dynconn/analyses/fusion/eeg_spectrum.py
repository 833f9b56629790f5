"""Cleans EEG that was recorded in the scanner, and takes its spectrum at each volume."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import mne
import numpy as np

from dynconn.analyses.fusion.onsets import volume_onsets
from dynconn.analyses.fusion.pulse import heart_channels, subtract_pulse
from dynconn.errors import InputError, concerning
from dynconn.io.channels import choose_channels
from dynconn.io.eeg.events import Event, annotated_events, recording_events
from dynconn.io.eeg.opening import open_eeg
from dynconn.io.stored.quality import QualityLog
from dynconn.methods.artefacts import find_outlying_trials
from dynconn.methods.fusion.scanner import locked_share, subtract_average_artefact
from dynconn.methods.fusion.spectrum import multitaper_power, segment_starts
from dynconn.methods.windows import to_samples
from dynconn.preprocess.eeg.cleaning import clean_recording
from dynconn.preprocess.eeg.filtering import common_rate
from dynconn.preprocess.eeg.overrides import overruled_time
from dynconn.settings.analyses.fusion import AlignmentSettings
from dynconn.settings.overrides import OVERRULED, Override
from dynconn.settings.preprocess import CleaningSettings
from dynconn.settings.recording import Recording

USUAL_BAND, FREQUENCY_STEP, SHORTEST_SEGMENT = (2.0, 30.0), 0.5, 2.0
_MOST_LOCKED, _LARGEST_EEG, _PROBED_CHANNELS = 0.05, 100e-6, 8


@dataclass(frozen=True)
class VolumeEeg:
    segments: np.ndarray
    """Volume × channel × sample, in volts, with the reference of the recording."""
    info: mne.Info
    recorded: list[str]
    """The scalp channels before cleaning sorted or dropped any, by their names in `info`."""
    good_volumes: np.ndarray
    frequencies: np.ndarray
    applied: dict[str, Any]

    def spectrum(self, channels: list[str], bandwidth: float) -> np.ndarray:
        """Channel × frequency × volume in µV²/Hz, against the average of these channels."""
        segments = 1e6 * self.segments[:, [self.info.ch_names.index(name) for name in channels]]
        segments -= segments.mean(axis=1, keepdims=True)
        return multitaper_power(segments, self.info["sfreq"], self.frequencies, bandwidth)


def eeg_at_volumes(
    recording: Recording,
    n_volumes: int,
    tr: float,
    settings: AlignmentSettings,
    cleaning: CleaningSettings,
    rng: np.random.Generator,
    log: QualityLog,
    overrides: Sequence[Override] = (),
) -> VolumeEeg:
    raw = open_eeg(recording)
    if not isinstance(raw, mne.io.BaseRaw):
        raise InputError(f"{recording.path} holds epochs. Fusion needs the continuous recording.")
    events = recording_events(recording, raw)
    with concerning(recording.path):
        onsets, marker = volume_onsets(events, raw.duration, n_volumes, tr, settings)
    start, duration = float(onsets[0]), raw.duration
    applied = {"marker": marker, "offset": start, "bandwidth": settings.bandwidth}
    # Only the scanning is kept: artefacts of unmarked dummy scans would ring through the filters.
    raw.crop(onsets[0], min(onsets[-1] + tr - 1 / raw.info["sfreq"], raw.times[-1])).load_data()
    onsets = onsets - start
    applied["subtracted"] = _subtract_artefact(raw, onsets, settings, log)
    with concerning(recording.path):
        applied["pulse"] = subtract_pulse(raw, _later(events, -start), settings, log)

    rate = common_rate([raw.info["sfreq"]], cleaning)
    cropped = recording.model_copy(update={"events": None})
    timeless = [row for row in overrides if row.item != "time"]  # Its clock starts at the crop.
    cleaned, filters = clean_recording(raw, cropped, rate, cleaning, rng, log, timeless)
    marks = events + _later(annotated_events(cleaned), start)
    marks = _later(overruled_time(marks, duration, overrides, log), -start)
    bad = [event for event in marks if event.is_bad]
    signals, seconds = cleaned.get_data(), settings.segment or max(tr, SHORTEST_SEGMENT)
    applied |= {"segment": seconds, "artefact_left": _artefact_left(signals, onsets, rate, log)}
    with concerning(recording.path):
        frequencies = _frequencies(settings.band, filters)
        if (length := to_samples(seconds, rate)) > signals.shape[1] / 4:
            raise InputError(f"a `segment` of {seconds:g} s is too long for this run. Shorten it.")
        if not 1 / seconds <= settings.bandwidth < rate / 2:
            raise InputError(
                f"segments of {seconds:g} s need a `bandwidth` from {1 / seconds:.3g} Hz to below "
                f"{rate / 2:g} Hz. Change `bandwidth` or `segment`."
            )
    starts = segment_starts((onsets + tr / 2) * rate, length, signals.shape[1])
    segments = np.stack([signals[:, start : start + length] for start in starts])
    good = _good_volumes(segments, starts / rate, seconds, bad, log)
    scalp = choose_channels(raw.info, cleaning.montage, cleaning.channels).names
    recorded = [scalp[name] for name in raw.ch_names if name in scalp]
    record = applied | {"cleaning": filters}
    return VolumeEeg(segments, cleaned.info, recorded, good, frequencies, record)


def _later(events: list[Event], seconds: float) -> list[Event]:
    return [event._replace(onset=event.onset + seconds) for event in events]


def _whole_volumes(signals: np.ndarray, onsets: np.ndarray, sfreq: float) -> np.ndarray:
    starts = np.round(onsets * sfreq).astype(int)
    return np.stack([signals[:, start : start + np.diff(starts).min()] for start in starts[:-1]])


def _subtract_artefact(
    raw: mne.io.BaseRaw, onsets: np.ndarray, settings: AlignmentSettings, log: QualityLog
) -> bool:
    sfreq, picks = raw.info["sfreq"], mne.pick_types(raw.info, eeg=True, eog=True, exclude=[])
    choice = settings.scanner_artefact
    if choice == "keep" or not len(picks):
        return False
    probed = raw.get_data(picks[:: max(1, len(picks) // _PROBED_CHANNELS)])
    share = locked_share(_whole_volumes(probed, onsets, sfreq))
    if choice == "auto" and share <= _MOST_LOCKED:
        return False
    starts = np.round(onsets * sfreq).astype(int)
    picks = sorted({*picks, *map(raw.ch_names.index, heart_channels(raw, settings))})
    raw.apply_function(lambda signal: subtract_average_artefact(signal, starts), picks)
    reason = f"gradient artefact ({share:.0%} of the EEG's variance)"
    log.add("recording", "scanner artefact", "corrected", reason)
    return True


def _artefact_left(
    signals: np.ndarray, onsets: np.ndarray, rate: float, log: QualityLog
) -> str | None:
    """What speaks for a scanner artefact in the cleaned EEG, if anything."""
    signals = signals - signals.mean(axis=0)
    share = locked_share(_whole_volumes(signals, onsets, rate))
    size = float(np.median(signals.std(axis=1)))
    if share > _MOST_LOCKED:
        sign = f"{share:.0%} of the cleaned EEG's variance repeats with every volume"
    elif size > _LARGEST_EEG:
        sign = f"the cleaned EEG varies by {1e6 * size:.0f} µV"
    else:
        return None
    log.add("recording", "scanner artefact", "suspect", sign)
    return sign


def _frequencies(band: tuple[float, float] | None, filters: dict[str, Any]) -> np.ndarray:
    passed = filters["low"] or 0, filters["high"] or filters["sfreq"] / 2 - FREQUENCY_STEP
    low, high = band or (max(USUAL_BAND[0], passed[0]), min(USUAL_BAND[1], passed[1]))
    if low < passed[0] or high > passed[1] or high - low < 4 * FREQUENCY_STEP:
        raise InputError(
            f"the spectrum's band, {low:g}–{high:g} Hz, must span 2 Hz or more of the "
            f"{passed[0]:g}–{passed[1]:g} Hz that cleaning leaves. Change `band` or "
            "`preprocess.band`."
        )
    return np.arange(low, high + 1e-9, FREQUENCY_STEP)


def _good_volumes(
    segments: np.ndarray, starts: np.ndarray, seconds: float, bad: list[Event], log: QualityLog
) -> np.ndarray:
    """Least squares on power would give a single jolt an atom of its own."""
    outlying = find_outlying_trials(np.ptp(segments, axis=-1)).any(axis=1)
    reasons = dict.fromkeys(np.flatnonzero(outlying), "outlying EEG amplitude")
    for onset, duration, name in bad:
        marked = (starts < onset + duration) & (onset < starts + seconds) & (onset + duration > 0)
        reason = OVERRULED if name.endswith(OVERRULED) else "bad stretch of EEG"
        reasons |= dict.fromkeys(np.flatnonzero(marked), reason)
    for volume, reason in sorted(reasons.items()):
        log.add("segment", f"volume {volume + 1}", "left out", reason)
    return ~np.isin(np.arange(len(starts)), list(reasons))
