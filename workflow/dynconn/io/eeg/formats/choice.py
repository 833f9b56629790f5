"""Chooses a file's reader by its ending and, where makers share one, by its content."""

import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import mne

from dynconn.io.eeg.formats.brainvision import read_brainvision
from dynconn.io.eeg.formats.edf import read_edf
from dynconn.io.eeg.formats.eeglab import read_eeglab
from dynconn.io.eeg.formats.egi import read_mff
from dynconn.io.eeg.formats.fieldtrip import read_fieldtrip
from dynconn.io.eeg.formats.segments import from_averages, without_rejected
from dynconn.io.eeg.formats.stray_files import require_own_files
from dynconn.io.eeg.notes import Eeg, notes_of
from dynconn.settings.recording import Recording, is_csv

Options = dict[str, Any]
_LONGEST_AVERAGE = 10.0


def read_by_format(recording: Recording, path: Path) -> Eeg:
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    # The first two are slow to import, in every job.
    if is_csv(path):
        from dynconn.io.eeg.formats.csv_recording import read_csv_recording

        return read_csv_recording(recording)
    if suffix in (".xdf", ".xdfz"):
        from dynconn.io.eeg.formats.xdf import read_xdf

        return read_xdf(recording)
    if suffix in (".edf", ".bdf"):
        return read_edf(recording)
    eeg = _READERS.get(suffix, _read_raw)(path, recording.reader)
    # All these formats count in microvolts unless they say otherwise.
    usual, notes = 1.0 if suffix == ".fif" else 1e-6, notes_of(eeg)
    kinds = zip(eeg.ch_names, eeg.get_channel_types(), strict=True)
    notes.volts_per_number = {
        name: notes.volts_per_number.get(name, usual) for name, kind in kinds if kind == "eeg"
    }
    return eeg


def _read_raw(path: Path, options: Options) -> Eeg:
    return mne.io.read_raw(path, **options)


def _read_fif(path: Path, options: Options) -> Eeg:
    kind = mne.what(path)
    if kind == "epochs":
        return mne.read_epochs(path)
    if kind == "evoked":
        return from_averages(mne.read_evokeds(path), path)
    return mne.io.read_raw_fif(path, **options)


def is_ant(path: Path) -> bool:
    """ANT and Neuroscan share the ending `.cnt`."""
    with suppress(OSError), path.open("rb") as file:
        return file.read(4) in (b"RIFF", b"RF64")
    return False


def _read_cnt(path: Path, options: Options) -> Eeg:
    if not is_ant(path):
        return mne.io.read_raw_cnt(path, **options)
    # The amplifier records no EEG while it measures impedances.
    return mne.io.read_raw_ant(path, **{"impedance_annotation": "BAD boundary"} | options)


def _read_besa(path: Path, options: Options) -> Eeg:
    evoked = mne.read_evoked_besa(path, **options)
    if evoked.tmin >= 0 and evoked.tmax - evoked.tmin > _LONGEST_AVERAGE:
        return mne.io.RawArray(evoked.data, evoked.info)  # BESA exports ongoing EEG alike.
    evoked.comment = evoked.comment or path.stem
    return from_averages([evoked], path)


def _read_curry(path: Path, options: Options) -> Eeg:
    eeg = mne.io.read_raw(path, **options)
    if isinstance(eeg, mne.io.BaseRaw):
        return eeg
    # MNE starts every epoch at zero.
    headers = (path.with_suffix(suffix) for suffix in (".cdt.dpa", ".cdt.dpo", ".dap"))
    text = next(header for header in headers if header.exists()).read_text("latin-1")
    offset = re.search(r"TriggerOffsetUsec\s*=\s*(\S+)", text)
    eeg.load_data().shift_time(float(offset[1]) / 1e6 if offset else 0.0, relative=False)
    accepted = eeg.metadata["accept"].to_numpy() != 0
    return without_rejected(eeg, ~accepted, path) if accepted.any() else eeg


def _read_persyst(path: Path, options: Options) -> Eeg:
    require_own_files(path)
    return mne.io.read_raw_persyst(path, **options)


_READERS: dict[str, Callable[[Path, Options], Eeg]] = {
    ".fif": _read_fif,
    ".vhdr": read_brainvision,
    ".ahdr": read_brainvision,
    ".set": read_eeglab,
    ".mat": read_fieldtrip,
    ".mff": read_mff,
    ".cnt": _read_cnt,
    ".avr": _read_besa,
    ".mul": _read_besa,
    ".cdt": _read_curry,
    ".dat": _read_curry,
    ".lay": _read_persyst,
    ".raw": lambda path, options: mne.io.read_raw_egi(path, **options),
    ".data": lambda path, options: mne.io.read_raw_nicolet(path, **{"ch_type": "eeg"} | options),
    # MNE's reader fails on a piece that starts inside one of the file's blocks.
    ".nedf": lambda path, options: mne.io.read_raw_nedf(path, preload=True, **options),
}
