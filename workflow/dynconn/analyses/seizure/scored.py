"""A recording's stored scores, and the events in them."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import xarray as xr

from dynconn.io.results import read_arrays, read_json
from dynconn.io.stored.names import file_name
from dynconn.methods.seizure import alarms
from dynconn.methods.seizure.alarms import Span


@dataclass(frozen=True)
class Scored:
    arrays: xr.Dataset
    seizures: list[Span] | None
    """None where it is unknown whether there are any."""

    @property
    def duration(self) -> float:
        return float(self.arrays.attrs["duration"])

    @property
    def seconds_recorded(self) -> float:
        """The duration without the recorder's pauses, which would dilute the false alarms."""
        return self.duration - float(self.arrays.attrs.get("paused", 0))

    @property
    def times(self) -> np.ndarray:
        return self.arrays["time"].to_numpy()

    @property
    def detectors(self) -> list[str]:
        return [str(name) for name in self.arrays["detector"].to_numpy()]

    @property
    def seconds_scored(self) -> float:
        """For how long the first detector had the signal and the baseline to raise an alarm."""
        ready = ~np.isnan(self.values("sustained", self.detectors[0]))
        return float(ready.sum() * self.arrays.attrs["step"])

    def values(self, variable: str, detector: str) -> np.ndarray:
        return self.arrays.variables[variable].values[:, self.detectors.index(detector)]

    def can_score(self, detector: str) -> bool:
        """Whether the montage has channels enough for the detector."""
        able = self.arrays.get("can_score")
        return able is None or bool(able.to_numpy()[self.detectors.index(detector)])

    def threshold(self, detector: str) -> float:
        return float(self.arrays["threshold"].to_numpy()[self.detectors.index(detector)])

    def detections(self, detector: str, threshold: float | None = None) -> list[Span]:
        """At the configured threshold, or at another."""
        if threshold is None:
            sounding = self.values("alarm", detector)
        else:
            sounding = self.values("sustained", detector) >= threshold
        return alarms.detections(self.times, sounding, self.arrays.attrs["step"], self.duration)

    def describe(self, detector: str, span: Span, is_label: bool = False) -> tuple[float, str]:
        """The highest sustained score in a span, and the derivations that drove it."""
        # An alarm comes `min_duration` after the signal that raised it.
        lag, (start, stop) = self.arrays.attrs["min_duration"], span
        held = self.values("sustained", detector)[self._between(start, stop + lag * is_label)]
        causes = self._between(start - lag * (not is_label), stop)
        drivers = alarms.drivers(self.values("strongest", detector)[causes])
        names = self.arrays["derivation"].to_numpy()[drivers]
        return float(np.fmax.reduce(held, initial=np.nan)), ",".join(names)

    def _between(self, start: float, stop: float) -> slice:
        return slice(np.searchsorted(self.times, start), np.searchsorted(self.times, stop, "right"))


def scores_path(folder: Path, recording: str) -> Path:
    return folder / f"{file_name(recording)}.nc"


def read_subject(folder: Path) -> Iterator[Scored]:
    for entry in read_json(folder / "recordings.json"):
        spans = entry["seizures"]
        seizures = None if spans is None else [(start, stop) for start, stop in spans]
        yield Scored(read_arrays(scores_path(folder, entry["recording"])), seizures)
