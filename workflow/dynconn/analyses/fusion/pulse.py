"""Finds a run's heartbeats, and subtracts the pulse artefact from its EEG."""

import re

import mne
import numpy as np

from dynconn.errors import InputError, suggestion
from dynconn.io.eeg.events import Event
from dynconn.io.stored.quality import QualityLog
from dynconn.methods.artefacts import bridge
from dynconn.methods.fusion.pulse import beat_windows, pulse_artefact
from dynconn.methods.fusion.scanner import locked_share
from dynconn.preprocess.eeg.filtering import resample
from dynconn.settings.analyses.fusion import AlignmentSettings

_MOST_LOCKED, _PROBED_CHANNELS = 0.05, 8
_BAND, _ECG_RATE = (0.7, 40.0), 500.0
_FEWEST_BEATS, _BEAT_SECONDS, _LEAST_REGULAR = 30, (0.4, 1.7), 0.8


def heart_channels(raw: mne.io.BaseRaw, settings: AlignmentSettings) -> list[str]:
    if settings.heartbeats:
        return [name for name in raw.ch_names if name == settings.heartbeats]
    kinds = zip(raw.ch_names, raw.get_channel_types(), strict=True)
    return [name for name, kind in kinds if kind == "ecg" or re.search("e[ck]g", name, re.I)][:1]


def subtract_pulse(
    raw: mne.io.BaseRaw, events: list[Event], settings: AlignmentSettings, log: QualityLog
) -> str:
    """Works in place, and says what became of the artefact.

    That is `subtracted`; `slight`; `kept`, on request; or `unknown`, for want of heartbeats.
    """
    if settings.pulse_artefact == "keep":
        return "kept"
    beats, sfreq = _heartbeats(raw, events, settings), raw.info["sfreq"]
    if beats is None or not _is_a_heart(beats):
        cause = "it has no ECG channel" if beats is None else "its heartbeats are not regular"
        if settings.pulse_artefact == "subtract" or settings.heartbeats:
            raise InputError(
                f"the pulse artefact cannot be subtracted, as {cause}. Name the channel or the "
                "event that marks the beats in `heartbeats`, or set `pulse_artefact: keep`."
            )
        if beats is not None:
            log.add("recording", "pulse artefact", "suspect", cause)
        return "unknown"
    heart, windows = heart_channels(raw, settings), beat_windows(beats, sfreq)
    picks = mne.pick_types(raw.info, eeg=True, eog=True, exclude=heart)
    probed = raw.get_data(picks[:: max(1, len(picks) // _PROBED_CHANNELS)])
    whole = windows[(windows[:, 0] >= 0) & (windows[:, -1] < raw.n_times)]
    share = locked_share(np.stack([_filtered(own, sfreq)[whole] for own in probed], axis=1))
    if settings.pulse_artefact == "auto" and share <= _MOST_LOCKED:
        return "slight"
    raw.apply_function(lambda own: own - pulse_artefact(_filtered(own, sfreq), windows), picks)
    reason = f"pulse artefact ({share:.0%} of the EEG's variance, {len(beats)} beats)"
    log.add("recording", "pulse artefact", "corrected", reason)
    return "subtracted"


def _heartbeats(
    raw: mne.io.BaseRaw, events: list[Event], settings: AlignmentSettings
) -> np.ndarray | None:
    if channel := heart_channels(raw, settings):
        sfreq = min(raw.info["sfreq"], _ECG_RATE)
        ecg = resample(
            _filtered(raw.get_data(channel)[0], raw.info["sfreq"]), raw.info["sfreq"], sfreq
        )
        if not ecg.any():
            return np.empty(0)
        alone = mne.io.RawArray(ecg[None], mne.create_info(channel, sfreq, "ecg"))
        return (
            mne.preprocessing.find_ecg_events(alone, verbose="error")[0].reshape(-1, 3)[:, 0]
            / sfreq
        )
    if not (name := settings.heartbeats):
        return None
    if not (onsets := [event.onset for event in events if event.name == name]):
        hint = suggestion(name, [*sorted({event.name for event in events}), *raw.ch_names])
        raise InputError(f"`heartbeats` is '{name}', which is no channel and no event. {hint}")
    return np.unique([onset for onset in onsets if 0 <= onset < raw.duration])


def _is_a_heart(beats: np.ndarray) -> bool:
    if len(beats) < _FEWEST_BEATS:
        return False
    gaps = np.diff(beats)
    usual = float(np.median(gaps))
    regular = np.mean(np.abs(gaps / usual - 1) < 0.25) >= _LEAST_REGULAR
    return bool(regular and _BEAT_SECONDS[0] < usual < _BEAT_SECONDS[1])


def _filtered(signal: np.ndarray, sfreq: float) -> np.ndarray:
    """Drift and what is left of the gradients would take the basis for themselves."""
    from scipy.signal import butter, sosfiltfilt

    mended = signal.copy()
    bridge(mended, ~np.isfinite(mended))
    band = (_BAND[0], min(_BAND[1], 0.45 * sfreq))
    return sosfiltfilt(butter(4, band, "bandpass", fs=sfreq, output="sos"), mended - mended.mean())
