"""Reads EDF and BDF files, whose signals each have their own unit, rate and filter."""

import re
from collections import Counter
from contextlib import suppress
from functools import partial

import mne
import numpy as np

from dynconn.errors import InputError
from dynconn.io.channels import choose_channels
from dynconn.io.eeg.formats.edf_header import Signal, read_edf_header
from dynconn.io.eeg.formats.edf_pauses import with_edf_pauses
from dynconn.io.eeg.formats.edf_rates import SLOWEST_SIGNAL, AtOneRate
from dynconn.io.eeg.notes import notes_of
from dynconn.io.electrodes.montages import standard_name
from dynconn.settings.recording import Recording, volts_of

# The only spellings that MNE scales by; `\x83\xca` is μ in Shift JIS.
_READ_AS = {"uV": 1e-6, "µV": 1e-6, "\x83\xcaV": 1e-6, "mV": 1e-3}


def read_edf(recording: Recording) -> mne.io.BaseRaw:
    path = recording.path
    assert path
    header = read_edf_header(path)
    if all(signal.holds_annotations for signal in header.signals):
        raise InputError(f"{path} holds annotations and no signal. Name the file with the EEG.")
    # MNE cuts off the fractions of an EDF trigger channel, which makes 0 of 0.9999.
    options = {"stim_channel": "auto" if header.is_bdf else None} | recording.reader
    read = partial(mne.io.read_raw_bdf if header.is_bdf else mne.io.read_raw_edf, path)
    try:
        raw = read(**options)
    except Exception as error:
        if not isinstance(error.__cause__, UnicodeError) or "encoding" in options:
            raise
        # The standard asks for UTF-8, which older programs ignore.
        return read_edf(recording.model_copy(update={"reader": options | {"encoding": "latin1"}}))
    extras = raw._raw_extras[0]
    if header.n_records > extras["n_records"]:
        raise InputError(f"{path} is truncated: it is shorter than its header says. Copy it again.")
    signals = {
        name: header.signals[at] for name, at in zip(raw.ch_names, extras["sel"], strict=True)
    }
    applied = dict(zip(raw.ch_names, extras["units"], strict=True))
    notes, seconds = notes_of(raw), header.record_seconds or 1.0
    notes.not_eeg = _not_eeg(signals, seconds)
    eeg = _probable_eeg(raw, signals)
    notes.volts_per_number = applied | _volts(signals, eeg, applied)
    gains = np.array([notes.volts_per_number[name] / applied[name] for name in raw.ch_names])
    counts = {name: signal.per_record for name, signal in signals.items()}
    if len(set(counts.values())) > 1 or not np.allclose(gains, 1):
        own = {key: value for key, value in options.items() if key not in ("exclude", "include")}

        def part(names: list[str]) -> mne.io.BaseRaw:
            return read(**own | {"include": names, "exclude_after_unique": True})

        raw = AtOneRate(raw, part, counts, max(counts[name] for name in eeg), seconds, gains)
    _set_band(raw.info, [signals[name].prefilter for name in eeg])
    return with_edf_pauses(raw, recording, header) if header.is_discontinuous else raw


def _not_eeg(signals: dict[str, Signal], seconds: float) -> dict[str, str]:
    has_volts = any(volts_of(signal.unit) for signal in signals.values())
    fastest = max(signal.per_record for signal in signals.values())
    reasons = {}
    for name, (_, unit, _, count) in signals.items():
        if standard_name(name):
            continue
        if has_volts and re.search(r"[^\W\d]|%", unit) and not _unit_volts(unit):
            reasons[name] = f"measured in {unit}"
        if count < min(fastest, SLOWEST_SIGNAL * seconds):
            reasons[name] = f"sampled at {count / seconds:g} Hz"
    return reasons


def _probable_eeg(raw: mne.io.BaseRaw, signals: dict[str, Signal]) -> list[str]:
    with suppress(InputError):  # `preprocess.channels` may still name some.
        return list(choose_channels(raw.info).names)
    return list(signals)


def _unit_volts(unit: str) -> float | None:
    return _READ_AS.get(unit) or volts_of(unit)


def _volts(
    signals: dict[str, Signal], eeg: list[str], applied: dict[str, float]
) -> dict[str, float]:
    """Of the signals that MNE did not scale. An electrode without a unit has that of the others."""
    stated = {name: _unit_volts(signal.unit) for name, signal in signals.items()}
    usual = Counter(stated[name] for name in eeg).most_common(1)[0][0]
    stated |= {name: stated[name] or usual for name in eeg}
    return {
        name: volts
        for name, volts in stated.items()
        if volts and applied[name] == 1 and signals[name].unit not in _READ_AS
    }


def _set_band(info: mne.Info, prefilters: list[str]) -> None:
    """MNE gives the EEG the narrowest filter of any signal, a breathing belt's included."""

    def usual(kind: str) -> float:
        found = (
            re.search(rf"{kind}:\s*(\d+[.,]?\d*)(?![\d.,]|\s*[sk])", own) for own in prefilters
        )
        return float(np.median([float(own[1].replace(",", ".")) if own else 0 for own in found]))

    nyquist = info["sfreq"] / 2
    with info._unlock():
        info["lowpass"] = min(usual("LP") or nyquist, nyquist)
        info["highpass"] = usual("HP") if usual("HP") < info["lowpass"] else 0.0
