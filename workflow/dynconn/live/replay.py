"""Plays a file at the pace of its recording, prepared exactly as the workflow prepares it."""

import time
from collections.abc import Callable
from pathlib import Path

import mne
import numpy as np

from dynconn.io.channels import eeg_info
from dynconn.io.eeg.continuous import open_continuous
from dynconn.io.eeg.events import annotated_events, recording_events
from dynconn.io.stored.cleaned import write_cleaned
from dynconn.io.stored.quality import QualityLog
from dynconn.live.feed import Origin, Packet
from dynconn.live.options import Options
from dynconn.preprocess.eeg.cleaning import clean_recording
from dynconn.preprocess.eeg.filtering import common_rate
from dynconn.settings.recording import Recording

_BLOCK_SECONDS = 10


class Replay:
    """The cleaned copy stays in the `scratch` folder, so memory does not grow with the file."""

    def __init__(
        self,
        recording: Recording,
        options: Options,
        scratch: Path,
        speed: float = 1.0,
        simulated: bool = False,
    ) -> None:
        settings = options.preprocess
        eeg = open_continuous(recording, settings.montage, settings.channels)
        cleaned = _cleaned(eeg.raw, recording, options, scratch)
        places = (
            {} if eeg.positions is None else dict(zip(eeg.channels, eeg.positions, strict=True))
        )
        events = annotated_events(cleaned)
        marked_bad = [event for event in recording_events(recording, eeg.raw) if event.is_bad]
        self.origin = Origin(
            "simulated" if simulated else "replay",
            recording.name,
            dict.fromkeys(eeg.channels, "uV"),
            eeg_info(eeg.channels, eeg.sfreq, places),
            cleaned.info,
            [event for event in events if not event.is_bad] + marked_bad,
        )
        self._bad = [(e.onset, e.onset + e.duration) for e in events if e.is_bad]
        self._raw = _Reader(eeg.read, eeg.raw)
        self._clean = _Reader(lambda start, stop: cleaned.get_data(None, start, stop), cleaned)
        self._duration, self._speed, self._played = eeg.duration, speed, 0.0
        self._started: float | None = None

    def pull(self) -> list[Packet]:
        self._started = self._started or time.monotonic()
        due = (time.monotonic() - self._started) * self._speed
        start, stop = self._played, min(due, self._played + _BLOCK_SECONDS, self._duration)
        if stop <= start:
            return []
        self._played, until = stop, np.inf if stop == self._duration else stop
        raw, clean = self._raw.until(until), self._clean.until(until)
        bad = [span for span in self._bad if start <= span[0] < stop]
        arrived = time.time() - (due - self._raw.seconds) / self._speed
        return [Packet(raw * 1e6, raw, clean, bad, arrived)]

    def interruption(self) -> tuple[str, str] | None:
        return ("ended", "The recording has ended.") if self._played == self._duration else None


class _Reader:
    """Reads ahead in blocks, since MNE opens the file anew for every request."""

    def __init__(self, read: Callable[[int, int], np.ndarray], raw: mne.io.BaseRaw) -> None:
        self._read, self._sfreq, self._length = read, raw.info["sfreq"], raw.n_times
        self._ahead, self._given = read(0, 1), 0

    @property
    def seconds(self) -> float:
        return self._given / self._sfreq

    def until(self, seconds: float) -> np.ndarray:
        stop = int(min(seconds * self._sfreq, self._length))
        if (held := self._given + self._ahead.shape[1]) < stop:
            further = min(stop + int(_BLOCK_SECONDS * self._sfreq), self._length)
            self._ahead = np.hstack([self._ahead, self._read(held, further)])
        piece, self._ahead = np.hsplit(self._ahead, [stop - self._given])
        self._given = stop
        return piece


def _cleaned(
    raw: mne.io.BaseRaw, recording: Recording, options: Options, scratch: Path
) -> mne.io.BaseRaw:
    settings, rng = options.preprocess, np.random.default_rng(options.seed)
    rate = common_rate([raw.info["sfreq"]], settings)
    eeg, applied = clean_recording(
        raw, recording, rate, settings, rng, QualityLog(""), reference=settings.fixed_reference
    )
    return write_cleaned(scratch, recording, eeg, applied).open()
