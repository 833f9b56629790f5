"""Feeds the transition tracker and the seizure monitor, and lists their scores for the page.

A row is time, score, the value that is judged, the level that it must pass, and the alarm.
"""

from typing import Any

import numpy as np

from dynconn.errors import InputError
from dynconn.io.channels import channel_positions
from dynconn.live.feed import Origin, Packet, Span
from dynconn.live.options import Options
from dynconn.methods.seizure.monitor import SeizureMonitor
from dynconn.methods.transitions.detection import default_window
from dynconn.methods.transitions.tracking import CAUSAL, TransitionTracker
from dynconn.methods.windows import to_samples
from dynconn.preprocess.eeg.continuous import micro_scale
from dynconn.preprocess.eeg.reference import choose_reference, reference_matrix
from dynconn.settings.analyses.transitions import TrackerSettings

Rows = dict[str, list[list[float | None]]]
_LABELS = {
    "power_shift": "Power shift",
    "invariant_space": "Invariant space",
    "crv": "CRV",
    "line_length": "Line length",
}


class TransitionScores:
    def __init__(self, origin: Origin, options: Options) -> None:
        info, settings = origin.clean, options.transitions
        self._sfreq, n_channels = info["sfreq"], len(info.ch_names)
        self.window = settings.window or default_window(n_channels, self._sfreq)
        if to_samples(self.window, self._sfreq) <= n_channels:
            raise InputError(
                f"A window of {self.window:g} s has too few samples for a network of "
                f"{n_channels} channels. Lengthen `transitions.window`."
            )
        self._settings = settings.only(TrackerSettings).model_dump()
        self._settings["window"] = self.window
        reference = choose_reference(info, options.preprocess.reference, preferred="average")
        scale = micro_scale(info, reference)
        self.matrix = scale * reference_matrix(info, reference)
        """From a packet's clean volts to the signal that is scored."""
        self._units = {
            "power_shift": "× typical",
            "invariant_space": "degrees",
            "crv": "µV²" if scale == 1e6 else "µV²/cm⁴",
        }
        chosen: list[str] = [name for name in settings.methods if name in CAUSAL]
        self._methods = chosen or list(CAUSAL)
        self._tracker: TransitionTracker | None = None
        self._bad: list[Span] = []
        self._n_seen, self._start = 0, 0.0

    def describe(self) -> list[dict[str, str]]:
        return [_series("transitions", name, self._units[name]) for name in self._methods]

    def push(self, packet: Packet) -> Rows:
        now, self._n_seen = self._n_seen / self._sfreq, self._n_seen + packet.clean.shape[1]
        if packet.silent:  # The scores of a dead signal would pull the alarm level down to zero.
            self._tracker, self._bad = None, []
            return {}
        if self._tracker is None:
            self._tracker, self._start = TransitionTracker(self._sfreq, **self._settings), now
        lags = self._tracker.lags
        self._bad = [span for span in self._bad if span[1] > now - 2 * max(lags.values())]
        self._bad += packet.bad
        result, rows = self._tracker.push(self.matrix @ packet.clean), {}
        times = result.times + self._start
        for name in self._methods:
            scores, alarms = result.scores[name], result.alarms[name]
            for first, last in self._bad:
                alarms = alarms & ((times <= first) | (times - 2 * lags[name] >= last))
            rows[f"transitions/{name}"] = _rows(times, scores, scores, result.levels[name], alarms)
        return rows


class SeizureScores:
    def __init__(self, origin: Origin, options: Options) -> None:
        info, positions = origin.raw, channel_positions(origin.raw)
        self._monitor = SeizureMonitor(info["sfreq"], info.ch_names, positions, options.seizure)

    def describe(self) -> list[dict[str, str]]:
        names = self._monitor.detectors
        return [_series("seizure", name, "µV" if name == "amplitude" else "dB") for name in names]

    def push(self, packet: Packet) -> Rows:
        times, scores, sustained, alarms, *_ = self._monitor.push(packet.raw)
        levels = np.broadcast_to(self._monitor.thresholds, scores.shape)
        return {
            f"seizure/{name}": _rows(
                times, *(v[:, own] for v in (scores, sustained, levels, alarms))
            )
            for own, name in enumerate(self._monitor.detectors)
        }


def _series(analysis: str, name: str, unit: str) -> dict[str, str]:
    return {"key": f"{analysis}/{name}", "label": _LABELS.get(name, name.title()), "unit": unit}


def _rows(*columns: np.ndarray) -> list[Any]:
    table = np.column_stack(columns)
    return np.where(np.isfinite(table), table, np.array(None)).tolist()
