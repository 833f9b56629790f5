"""What recordings' headers say about the data that preprocessing will make of them."""

import warnings
from dataclasses import dataclass
from pathlib import Path

import mne

from dynconn.errors import InputError, concerning
from dynconn.io.channels import ChannelChoice, choose_channels, eeg_info, is_bipolar
from dynconn.io.eeg.earlier_work import earlier_band
from dynconn.io.eeg.events import Event, recording_events
from dynconn.io.eeg.notes import Remark, notes_of
from dynconn.io.eeg.opening import is_averaged, open_eeg, trial_names
from dynconn.io.eeg.units import volts_per_unit
from dynconn.preprocess.eeg.filtering import common_rate, default_high_pass
from dynconn.preprocess.eeg.iclabel import require_suitable
from dynconn.preprocess.eeg.reference import choose_reference
from dynconn.preprocess.epochs.cutting import require_window_inside
from dynconn.settings.config import Study
from dynconn.settings.epochs import EVENT_WINDOW, FIXED_WINDOW
from dynconn.settings.preprocess import CleaningSettings, PassBand, require_below_nyquist
from dynconn.settings.recording import Recording
from dynconn.settings.signal import Signal

# The cleaned samples as doubles, and the work on a part of them at the recorded rate.
_BYTES_PER_CLEANED_SAMPLE = 12
_BYTES_PER_RECORDED_SAMPLE = 3
# It runs on less, but has too few components or frequencies to tell muscle from brain.
_CHANNELS_FOR_ICLABEL, _RATE_FOR_ICLABEL = 16, 120


@dataclass(frozen=True)
class Header:
    recording: Recording
    sfreq: float
    channels: ChannelChoice
    seconds: float
    epoch_span: tuple[float, float] | None
    """None for continuous data."""
    averaged: bool
    band: PassBand
    """What an earlier filter has left."""
    events: list[Event]
    """Read only on a thorough reading. Those of epochs have names alone."""
    remarks: list[Remark]


def read_header(recording: Recording, settings: CleaningSettings, thorough: bool) -> Header:
    with warnings.catch_warnings(action="ignore"), mne.use_log_level("error"):
        eeg, events = open_eeg(recording), []
        with concerning(recording.path):
            channels = choose_channels(eeg.info, settings.montage, settings.channels)
        channels.note(eeg)
        epoched, band = isinstance(eeg, mne.BaseEpochs), earlier_band(eeg, list(channels.names))
        if thorough and not recording.bold:  # A scanner's artefact can be larger than any EEG.
            volts_per_unit(eeg, recording, channels.names)
        if thorough and epoched:
            events = [Event(0.0, 0.0, name) for name in trial_names(eeg)]
        elif thorough:
            events = [event for event in recording_events(recording, eeg) if not event.is_bad]
    sfreq = float(eeg.info["sfreq"])
    return Header(
        recording,
        sfreq,
        channels,
        len(eeg) * len(eeg.times) / sfreq if epoched else eeg.n_times / sfreq,
        (eeg.tmin, eeg.tmax) if epoched else None,
        epoched and is_averaged(eeg),
        band,
        events,
        notes_of(eeg).remarks,
    )


def suits_iclabel(path: Path) -> bool:
    """Whether ICLabel is worth suggesting for this recording; not if it cannot be read."""
    try:
        header = read_header(Recording(subject="", path=path), CleaningSettings(), thorough=False)
        own = header.channels
        require_suitable(eeg_info(list(own.names.values()), header.sfreq, own.positions))
    except InputError:
        return False
    enough = len(own.names) >= _CHANNELS_FOR_ICLABEL and header.sfreq >= _RATE_FOR_ICLABEL
    return enough and not header.averaged


def lacks_events(path: Path) -> bool:
    """Whether this recording marks no event; not if it cannot be read."""
    try:
        recording = Recording(subject="", path=path)
        return not read_header(recording, CleaningSettings(), thorough=True).events
    except InputError:
        return False


def expected_signal(
    headers: list[Header], study: Study, n_subjects: int, memory_mb: float
) -> Signal:
    """One subject's data after preprocessing. Refuses settings that they cannot meet."""
    cleaning, rates = study.preprocess, [header.sfreq for header in headers]
    rate = common_rate(rates, cleaning)
    if cleaning.band:
        require_below_nyquist(
            "preprocess.band", cleaning.band[1] or cleaning.band[0] or 0, min(rate, *rates)
        )
    if cleaning.reference == "csd" and not cleaning.channels:
        own = headers[0].channels
        choose_reference(eeg_info(list(own.names.values()), rate, own.positions), "csd", "none")
    for header in headers if cleaning.ica == "iclabel" else ():
        if not header.averaged:
            own = header.channels
            require_suitable(eeg_info(list(own.names.values()), rate, own.positions))
    counts = [len(header.channels.names) for header in headers]
    signal = Signal(
        sfreq=rate,
        n_channels=len(cleaning.channels) if cleaning.channels else min(counts),
        seconds=max(header.seconds for header in headers),
        epoch_seconds=_epoch_seconds(headers, study),
        averaged=all(header.averaged for header in headers),
        n_subjects=n_subjects,
        memory_mb=memory_mb,
        bipolar=all(is_bipolar(list(header.channels.names.values())) for header in headers),
        placed=any(header.channels.positions for header in headers),
        pass_band=cleaning.band or (_default_high_pass(headers), cleaning.pass_band[1]),
    )
    for header, count in zip(headers, counts, strict=True):
        per_second = _BYTES_PER_CLEANED_SAMPLE * rate + _BYTES_PER_RECORDED_SAMPLE * header.sfreq
        with concerning(header.recording.path):
            signal.require_memory(
                count * header.seconds * per_second / 1e6,
                "Lower `preprocess.resample`, split the recording into runs, or use a cluster.",
            )
    return signal


def _default_high_pass(headers: list[Header]) -> float | None:
    pieces = [
        own.epoch_span[1] - own.epoch_span[0] + 1 / own.sfreq if own.epoch_span else own.seconds
        for own in headers
        if not own.averaged
    ]
    return default_high_pass(max(pieces, default=0))


def _epoch_seconds(headers: list[Header], study: Study) -> float:
    window, lengths = study.epochs.window, []
    fixed = study.epochs.fill_events or all(header.recording.condition for header in headers)
    for header in headers:
        if window and header.epoch_span:
            require_window_inside(window, header.epoch_span, header.sfreq)
        start, stop = window or header.epoch_span or (FIXED_WINDOW if fixed else EVENT_WINDOW)
        lengths.append(stop - start + (1 / header.sfreq if header.epoch_span else 0))
    if window and min(lengths) > max(header.seconds for header in headers) + 1:
        raise InputError(
            f"`epochs.window` spans {min(lengths):g} s, more than the recordings. Give it in "
            "seconds."
        )
    return min(lengths)
