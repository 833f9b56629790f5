"""Honours the pauses of a discontinuous EDF+ or BDF+ file, which MNE reads as continuous."""

import re
from collections.abc import Iterator
from pathlib import Path

import mne
import numpy as np

from dynconn.errors import InputError
from dynconn.io.eeg.events import Event
from dynconn.io.eeg.formats.edf_header import EdfHeader
from dynconn.io.eeg.gaps import Gap, Timeline, with_gaps
from dynconn.io.eeg.notes import notes_of
from dynconn.settings.recording import Recording

_STAMP = re.compile(rb"[+-]\d+\.?\d*(?=\x14)")
_ANNOTATION = re.compile(rb"([+-]\d+\.?\d*)(?:\x15(\d+\.?\d*))?\x14([^\x00]*)")
# Some recorders leave out the zero byte after a record's time stamp.
_UNENDED_STAMP = re.compile(rb"^([+-][\d.]+\x14\x14)(?=[+-][\d.]+[\x14\x15])")
_SHORTEST_PAUSE = 0.01


def with_edf_pauses(raw: mne.io.BaseRaw, recording: Recording, header: EdfHeader) -> mne.io.BaseRaw:
    """`raw` itself, unless its file's records have time between them."""
    path, sfreq, length = recording.path, raw.info["sfreq"], header.record_seconds or 1.0
    assert path
    records = list(_annotation_bytes(path, header, round(raw.duration / length)))
    stamps = {at: float(own[0]) for at, text in enumerate(records) if (own := _STAMP.match(text))}
    if not (gaps := _gaps(stamps, length, sfreq, path)):
        return raw
    timeline = Timeline(gaps, raw.n_times, sfreq)
    # MNE has dropped the annotations that lie past the count of samples.
    start = next(stamp - at * length for at, stamp in stamps.items())
    events = _annotations(records, start, recording.reader.get("encoding", "utf-8"))
    placed = [timeline.from_clock(event) for event in events]
    raw = with_gaps(raw, timeline, list(filter(None, placed)), recording)
    notes_of(raw).omitted = placed.count(None)
    return raw


def _annotation_bytes(path: Path, header: EdfHeader, n_records: int) -> Iterator[bytes]:
    """Each record's annotation signals. edfio has no public access to their time stamps."""
    count = len(header.signals)
    sizes = [(3 if header.is_bdf else 2) * signal.per_record for signal in header.signals]
    edges = np.cumsum([0, *sizes]).tolist()
    signals = [at for at, own in enumerate(header.signals) if own.holds_annotations]
    with path.open("rb", buffering=0) as file:
        for record in range(n_records):
            texts = []
            for signal in signals:
                file.seek(256 * (count + 1) + record * edges[-1] + edges[signal])
                texts.append(file.read(sizes[signal]).rstrip(b"\0"))
            yield b"\0".join(texts)


def _gaps(stamps: dict[int, float], length: float, sfreq: float, path: Path) -> list[Gap]:
    if len(set(stamps.values())) < 2:  # The recorder kept no time.
        return []
    records = np.array(list(stamps))
    late = np.array(list(stamps.values())) - records * length
    if (early := np.flatnonzero(np.diff(late) < -length / 2)).size:
        raise InputError(
            f"{path} is discontinuous, and its record {records[early[0] + 1] + 1} starts before "
            "the previous one ends. Export each continuous part as a file of its own."
        )
    # A stamp that later ones catch up with is jitter.
    pauses = np.diff(np.minimum.accumulate(late[::-1])[::-1])
    return [
        Gap(round(records[at + 1] * length * sfreq), round(pauses[at] * sfreq))
        for at in np.flatnonzero(pauses > max(_SHORTEST_PAUSE, 1 / sfreq))
    ]


def _annotations(records: list[bytes], start: float, encoding: str) -> list[Event]:
    events = (
        Event(float(onset) - start, float(duration or 0), name.partition("@@")[0])
        for text in records
        for onset, duration, names in _ANNOTATION.findall(_UNENDED_STAMP.sub(b"\\1\0", text))
        for name in names.decode(encoding, "replace").split("\x14")
        if name
    )
    return list(dict.fromkeys(events))  # MNE writes `name@@channel` once for each channel.
