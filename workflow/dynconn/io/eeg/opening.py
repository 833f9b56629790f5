"""Opens an EEG file of any kind: continuous, epochs or averages."""

import re
import warnings
from pathlib import Path
from typing import Any, TypeAlias

import mne
import numpy as np
import pandas as pd

from dynconn.errors import InputError
from dynconn.io.eeg.edf_pauses import with_edf_pauses
from dynconn.io.eeg.eeglab import read_eeglab_epochs
from dynconn.io.stored.names import from_fif_label
from dynconn.io.tables.text import require_file
from dynconn.settings.recording import COMPANIONS, VOLTS_PER_UNIT, Recording

Eeg: TypeAlias = mne.io.BaseRaw | mne.BaseEpochs
# The spread of scalp EEG over a second, in volts, with two decades to spare on each side.
_PLAUSIBLE_SPREAD = (2e-8, 3e-3)
_OMITTED = re.compile(r"Omitted (\d+) annotation")


def open_eeg(recording: Recording) -> Eeg:
    """Open a recording; continuous files other than CSV are not loaded into memory.

    Averages come back as epochs, one per condition, with `averaged` set in their metadata.
    Multiply the samples by `volts_per_unit`.
    """
    path = recording.path
    if path is None:
        raise InputError(f"Subject {recording.subject} has a row without EEG. Fill in its `path`.")
    require_file(path)
    for companion in map(path.with_suffix, COMPANIONS.get(path.suffix, ())):
        if companion.is_symlink() or companion.exists():
            require_file(companion)
    try:
        with warnings.catch_warnings(record=True) as caught, mne.use_log_level("warning"):
            warnings.simplefilter("always")
            eeg = _read(recording, path)
            if isinstance(eeg, mne.io.BaseRaw):
                eeg.get_data(start=eeg.n_times - 1)  # A cut-off file fails here, not midway.
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(_explain(path, error)) from error
    remarks = " ".join(str(warning.message) for warning in caught)
    if "Invalid tag with only" in remarks or _is_cut_short(eeg, path):
        raise InputError(f"{path} is truncated: it is shorter than its header says. Copy it again.")
    if isinstance(eeg, mne.BaseEpochs) and recording.events and not recording.bids_root:
        raise InputError(
            f"{path} holds epochs or averages, to which the onsets in {recording.events.name} "
            "cannot apply. Empty the row's `events` cell, or give the continuous recording."
        )
    omitted = max(map(int, _OMITTED.findall(remarks)), default=0)
    eeg.info["temp"] = eeg.info.get("temp", {}) | {"omitted": omitted}
    if path.suffix.lower() in (".edf", ".bdf"):
        return with_edf_pauses(eeg, recording)
    return eeg


def omitted_markers(eeg: Eeg) -> int:
    """How many of the file's own markers MNE dropped on opening, as lying outside the signal."""
    return int(eeg.info.get("temp", {}).get("omitted", 0))


def volts_per_unit(eeg: Eeg, recording: Recording) -> float:
    """The factor that makes the samples volts. Refuses a size that EEG cannot have."""
    spread = _typical_spread(eeg)
    low, high = _PLAUSIBLE_SPREAD
    if spread == 0 or low < spread < high:
        return 1.0
    if recording.unit and not is_csv(recording.path):
        factor = VOLTS_PER_UNIT[recording.unit]
        if low < spread * factor < high:
            return factor
    raise InputError(
        f"{recording.path}: the signal varies by {spread * 1e6:.3g} µV, which EEG does not. "
        "Say what its numbers are (uV, mV or V) in the table's `unit` column or in `data.unit`."
    )


def trial_names(epochs: mne.BaseEpochs) -> list[str]:
    names = {code: from_fif_label(name) for name, code in epochs.event_id.items()}
    return [names[code] for code in epochs.events[:, 2]]


def is_averaged(epochs: mne.BaseEpochs) -> bool:
    return epochs.metadata is not None and bool(np.any(epochs.metadata.get("averaged", False)))


def is_csv(path: Path | None) -> bool:
    return path is not None and path.suffix.lower() in (".csv", ".tsv", ".txt", ".xlsx")


def _is_cut_short(eeg: Eeg, path: Path) -> bool:
    """MNE reads EDF and BrainVision files as far as they go."""
    if path.suffix.lower() in (".edf", ".bdf"):
        with path.open("rb") as file:
            header = file.read(252).replace(b"\0", b" ")
        # The count of records is −1 where the recorder did not close the file.
        return int(header[236:244]) * float(header[244:252]) > eeg.duration + 0.01
    if path.suffix.lower() == ".vhdr" and b"DataFormat=BINARY" in path.read_bytes():
        return bool(Path(eeg.filenames[0]).stat().st_size % (2 * len(eeg.ch_names)))
    return False


def _read(recording: Recording, path: Path) -> Eeg:
    name, options = path.name.lower().removesuffix(".gz"), recording.reader
    if is_csv(path):
        from dynconn.io.eeg.csv_recording import read_csv_recording  # Slow to import, in every job.

        return read_csv_recording(recording)
    if name.endswith(".fif") and not recording.bids_root:
        kind = mne.what(path)
        if kind == "epochs":
            return mne.read_epochs(path)
        if kind == "evoked":
            return _averages_as_epochs(mne.read_evokeds(path), path)
    if name.endswith(".raw"):
        return mne.io.read_raw_egi(path, **options)
    try:
        if recording.bids_root:
            return _read_bids(path, recording.bids_root, options)
        return mne.io.read_raw(path, **options)
    except TypeError as error:
        if name.endswith(".set") and "trials" in str(error):
            return read_eeglab_epochs(path, options)
        raise


def _read_bids(path: Path, root: Path, options: dict[str, Any]) -> mne.io.BaseRaw:
    from mne_bids import get_bids_path_from_fname, read_raw_bids  # Only BIDS studies pay for it.

    bids_path = get_bids_path_from_fname(path, check=False).update(root=root)
    return read_raw_bids(bids_path, extra_params=dict(options))


def _averages_as_epochs(evokeds: list[mne.Evoked], path: Path) -> mne.EpochsArray:
    averages = [evoked for evoked in evokeds if evoked.kind == "average"]
    names = [evoked.comment or "average" for evoked in averages]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(
            f"{path} holds several averages named '{repeated[0]}', which cannot be told apart. "
            "Give each its condition as its `comment`."
        )
    codes = {name: code for code, name in enumerate(names, start=1)}
    return mne.EpochsArray(
        np.stack([evoked.data for evoked in averages]),
        averages[0].info,
        events=np.array([[index, 0, codes[name]] for index, name in enumerate(names)]),
        tmin=averages[0].times[0],
        event_id=codes,
        metadata=pd.DataFrame({"averaged": [evoked.nave for evoked in averages]}),
    )


def _typical_spread(eeg: Eeg) -> float:
    picks = mne.pick_types(eeg.info, eeg=True, exclude=[])
    if len(picks) == 0:
        return 0.0
    if isinstance(eeg, mne.BaseEpochs):
        pieces = list(eeg.get_data(picks, item=slice(20)))
    else:
        second = int(eeg.info["sfreq"])
        starts = np.linspace(0, max(eeg.n_times - second, 0), 7).astype(int)
        pieces = [eeg.get_data(picks, start, start + second) for start in starts]
    signals = np.concatenate(pieces)
    signals = signals[np.isfinite(signals).all(axis=1)]
    spreads = signals[np.ptp(signals, axis=1) > 0].std(axis=1)
    return float(np.median(spreads)) if spreads.size else 0.0


def _explain(path: Path, error: Exception) -> str:
    cause = " ".join(str(error).split())[:300].rstrip(".") or type(error).__name__
    if isinstance(error, FileNotFoundError):
        return f"{path} needs a companion file that is missing ({cause}). Keep them in one folder."
    if path.suffix.lower() in (".eeg", ".vmrk", ".fdt"):
        fix = "Name the header file, which ends in .vhdr or .set, in its place."
    elif path.suffix.lower() == ".cnt":
        fix = "Neuroscan files may need `reader: {data_format: int32}`, or int16, under `data`."
    else:
        fix = "Check that the file is whole; options for MNE's reader go in `data.reader`."
    return f"{path} cannot be read as EEG ({cause}). {fix}"
