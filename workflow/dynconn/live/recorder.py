"""Saves what arrives as a BrainVision recording.

Its files only ever grow and its header holds no length, so they are whole after any packet, even
if the process is killed.
"""

from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from dynconn.errors import InputError
from dynconn.live.feed import Origin, Packet

_SUFFIXES = (".vhdr", ".vmrk", ".eeg")


def header_path(path: Path) -> Path:
    """The `.vhdr` file that `--record` names. Refuses to replace any file."""
    if path.suffix not in ("", ".vhdr") or path.is_dir():
        raise InputError(f"--record writes BrainVision, not {path}. Name a file ending in .vhdr.")
    for file in map(path.with_suffix, _SUFFIXES):
        if file.exists() or file.is_symlink():
            raise InputError(f"{file} exists, and --record never replaces a file. Name another.")
    return path.with_suffix(".vhdr")


class Recorder:
    def __init__(self, path: Path, origin: Origin) -> None:
        self.path, self._sfreq = header_path(path), origin.raw["sfreq"]
        self.failure = ""
        """Why it stopped early."""
        self._width, self._n_samples, self._n_markers = 4 * len(origin.received), 0, 0
        self._marks = sorted(origin.marks, reverse=True)
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            header, self._markers, self._samples = (
                self.path.with_suffix(suffix).open("xb", buffering=0) for suffix in _SUFFIXES
            )
            with header:
                header.write(_header(self.path.stem, origin).encode())
            self._markers.write(f"{_opening('Marker', self.path.stem)}\n[Marker Infos]\n".encode())
        except OSError as error:
            raise InputError(
                f"{self.path} cannot be written ({error.strerror}). Record somewhere else."
            ) from error

    @property
    def seconds(self) -> float:
        return self._n_samples / self._sfreq

    def write(self, packet: Packet) -> None:
        """A full disk ends the recording at its last whole packet, and raises nothing."""
        count = packet.received.shape[1]
        if self.failure or not count:
            return
        try:
            unwritten = memoryview(packet.received.T.astype("<f4").tobytes())
            while unwritten:
                unwritten = unwritten[self._samples.write(unwritten) :]
            first, self._n_samples = self._n_samples, self._n_samples + count
            if packet.after_gap or not first:
                began = datetime.fromtimestamp(packet.arrived - (count - 1) / self._sfreq, UTC)
                self._mark(f"New Segment,,{first + 1},1,0,{began:%Y%m%d%H%M%S%f}")
            while self._marks and self._marks[-1].onset < self.seconds:
                onset, duration, name = self._marks.pop()
                place = f"{round(onset * self._sfreq) + 1},{round(duration * self._sfreq)}"
                self._mark(f"Comment,{_escaped(name)},{place},0")
        except OSError as error:
            self.failure = error.strerror or str(error)
            with suppress(OSError):
                self._samples.truncate(self._n_samples * self._width)

    def close(self) -> None:
        self._samples.close()
        self._markers.close()

    def _mark(self, entry: str) -> None:
        self._n_markers += 1
        self._markers.write(f"Mk{self._n_markers}={entry}\n".encode())


def _opening(kind: str, stem: str) -> str:
    return (
        f"Brain Vision Data Exchange {kind} File Version 1.0\n\n"
        f"[Common Infos]\nCodepage=UTF-8\nDataFile={stem}.eeg\n"
    )


def _header(stem: str, origin: Origin) -> str:
    channels = (
        f"Ch{number}={_escaped(name)},,1,{(unit or 'n/a').replace('u', 'µ')}\n"
        for number, (name, unit) in enumerate(origin.received.items(), start=1)
    )
    return (
        f"{_opening('Header', stem)}MarkerFile={stem}.vmrk\n"
        "DataFormat=BINARY\nDataOrientation=MULTIPLEXED\n"
        f"NumberOfChannels={len(origin.received)}\n"
        f"SamplingInterval={1e6 / origin.raw['sfreq']}\n\n"
        "[Binary Infos]\nBinaryFormat=IEEE_FLOAT_32\n\n"
        f"[Channel Infos]\n{''.join(channels)}"
    )


def _escaped(text: str) -> str:
    return " ".join(text.split()).replace(",", r"\1")
