"""Reads EGI's MFF folders: continuous, segmented or averaged."""

from pathlib import Path
from typing import Any

import mne
import numpy as np

from dynconn.errors import InputError, suggestion
from dynconn.io.eeg.formats.segments import Segment, from_segments, without_rejected
from dynconn.io.eeg.notes import Eeg

Record = dict[str, Any]


def read_mff(path: Path, options: dict[str, Any]) -> Eeg:
    """MNE reads one segment of each category, and starts it at zero rather than at its event."""
    import mffpy

    reader = mffpy.Reader(str(path))
    categories = reader.categories.categories if (path / "categories.xml").exists() else {}
    if not any(categories.values()):
        return mne.io.read_raw_egi(path, **options)
    wanted = [str(name) for name in np.atleast_1d(options.get("condition", list(categories)))]
    for name in wanted:
        if name not in categories:
            raise InputError(f"{path} has no category '{name}'. {suggestion(name, categories)}")
    records = sorted(
        ((name, record) for name in wanted for record in categories[name]),
        key=lambda pair: pair[1]["beginTime"],
    )
    info = mne.read_evokeds_mff(path, condition=0).pick("eeg").info
    stored = {epoch.beginTime: epoch for epoch in reader.epochs}
    segments = []
    for name, record in records:
        microvolts, _ = reader.get_physical_samples_from_epoch(stored[record["beginTime"]])["EEG"]
        # Versions differ in the unit of these times.
        share = (record["evtBegin"] - record["beginTime"]) / (
            record["endTime"] - record["beginTime"]
        )
        start = -share * microvolts.shape[1] / info["sfreq"]
        segments.append(Segment(name, 1e-6 * microvolts.astype(float), start, _averaged(record)))
    bad = [_bad_channels(record) for _, record in records]
    # A channel that is bad in single trials is left to the rejection of trials.
    always = set.union(*bad) if segments[0].averaged else set.intersection(*bad)
    info["bads"] = [info.ch_names[number - 1] for number in sorted(always)]
    rejected = np.array([record.get("status") == "bad" for _, record in records])
    try:
        epochs = from_segments(segments, info, path)
    except InputError as error:
        raise InputError(f"{error} Or choose one with `reader: {{condition: NAME}}`.") from error
    return without_rejected(epochs, rejected, path)


def _averaged(record: Record) -> int:
    count = (record.get("keys") or {}).get("#seg", {}).get("data")
    return int(count or record.get("name") == "Average")


def _bad_channels(record: Record) -> set[int]:
    return {
        number
        for entry in record.get("channelStatus") or []
        if entry["exclusion"] == "badChannels" and entry["signalBin"] == 1
        for number in entry["channels"]
    }
