"""Small summaries of a recording before and after cleaning, from which its page is drawn."""

from typing import Any

import mne
import numpy as np

from dynconn.io.channels import ChannelChoice, channel_positions, is_bipolar
from dynconn.io.eeg.notes import notes_of, places_in_file
from dynconn.io.eeg.opening import Eeg
from dynconn.methods.artefacts import FEWEST_TO_COMPARE
from dynconn.methods.contamination import contamination, power_density
from dynconn.preprocess.eeg.components import Component
from dynconn.preprocess.eeg.signals import Loader, good_starts, spread

_SPECTRUM_SECONDS, _SPECTRUM_WINDOWS, _MEASURED_WINDOWS = 2, 24, 150
_HIGHEST_FREQUENCY = 100
_COLUMNS = 240
_TRACE_SECONDS, _TRACE_CHANNELS, _TRACE_RATE = 5, 12, 100
_TRACE_QUANTILE = 0.9  # Large enough to hold a blink, and not the one jolt of the recording.


class Views:
    """Made from the filtered signals before their repair. `after` completes it.

    Everything is against the mean of the good channels, so that before and after compare.
    """

    def __init__(
        self,
        loader: Loader,
        choice: ChannelChoice,
        data: np.ndarray,
        rate: float,
        replaced: dict[str, str],
        bad: list[tuple[float, float]],
    ) -> None:
        names = self._names = list(choice.names.values())
        self._rate, self._bad = rate, bad
        averages = len(names) >= FEWEST_TO_COMPARE and not is_bipolar(names)
        self._common = [name for name in names if averages and name not in replaced]
        data = data[..., : len(names), :]
        trials = data if data.ndim == 3 else _seconds(data, rate)
        sizes = np.array([self._referenced(trial, names).std(axis=1) for trial in trials]).T
        places, drawn = np.arange(len(trials)), sizes
        if data.ndim == 3:  # Trials keep their numbers in the file, and lost ones are blank.
            places = places_in_file(loader.eeg)[loader.whole]
            length = len(loader.whole) + len(notes_of(loader.eeg).rejected)
            drawn = np.full((len(names), length), np.median(sizes))
            drawn[:, places] = sizes
        self._record: dict[str, Any] = {
            "channels": names,
            "positions": [choice.positions[name].round(4) for name in names if choice.positions],
            "seconds": data.shape[1] / rate if data.ndim == 2 else None,
            "n_trials": drawn.shape[1] if data.ndim == 3 else None,
            "bad": bad,
            "sizes": _picture(drawn),
            "before": self._recorded_spectrum(loader, list(choice.names)),
        }
        faulty = [name for name in names if name in replaced][: _TRACE_CHANNELS // 3]
        others = np.array([name for name in names if name not in faulty])
        shown = {*faulty, *spread(others, _TRACE_CHANNELS - len(faulty))}
        self._shown = [name for name in names if name in shown]
        peaks = sizes[[name not in replaced for name in names]].max(axis=0)
        count = min(len(trials), max(1, round(_TRACE_SECONDS * rate / trials.shape[2])))
        middle = np.argsort(peaks)[int(_TRACE_QUANTILE * (len(peaks) - 1))]
        first = int(np.clip(middle - count // 2, 0, len(trials) - count))
        self._traced = slice(first, first + count)
        self._record["traces"] = {
            "first": int(places[first]),
            "before": self._traces(trials, names),
        }

    def after(
        self, eeg: Eeg, components: list[Component], low_pass: float | None
    ) -> tuple[dict[str, Any], dict[str, float | None]]:
        """The views, and the measures of the cleaned signal for the study's overview."""
        rate, names, share = self._rate, eeg.ch_names, 0.0
        data = eeg._data  # `get_data` would copy the whole recording.
        trials = data if data.ndim == 3 else _seconds(data, rate)
        few, many = (self._windows(data, most) for most in (_SPECTRUM_WINDOWS, _MEASURED_WINDOWS))
        forward = np.nan_to_num(channel_positions(eeg.info)[:, 1])
        measures = contamination([self._referenced(many, names)], rate, forward, low_pass)
        signal = {name: _rms(values) for name, values in measures.items()}
        if data.ndim == 2:
            marked = np.zeros(data.shape[1], bool)
            for first, last in self._bad:
                marked[round(first * rate) : round(last * rate)] = True
            share = float(marked.mean())
        traces = self._record["traces"] | {"after": self._traces(trials, names)}
        traces["seconds"] = trials[self._traced, 0].size / rate
        views = self._record | {
            "after": _spectrum(self._referenced(few, names), rate),
            "traces": traces,
            "components": [self._component(own) for own in components],
        }
        return views, signal | {"bad_time": share}

    def _referenced(self, data: np.ndarray, names: list[str]) -> np.ndarray:
        common = set(self._common)
        weights = np.array([name in common for name in names]) / max(len(common), 1)
        return data - (weights @ data)[..., None, :]

    def _windows(self, data: np.ndarray, most: int) -> np.ndarray:
        if data.ndim == 3:
            return spread(data, most)
        length = min(round(_SPECTRUM_SECONDS * self._rate), data.shape[1])
        starts = good_starts(data.shape[1], self._rate, length, self._bad, most)
        return np.stack([data[:, start : start + length] for start in starts])

    def _recorded_spectrum(self, loader: Loader, labels: list[str]) -> dict[str, Any]:
        eeg, sfreq = loader.eeg, loader.eeg.info["sfreq"]
        picks = [eeg.ch_names.index(label) for label in labels]
        if isinstance(eeg, mne.io.BaseRaw):
            length = min(round(_SPECTRUM_SECONDS * sfreq), eeg.n_times)
            starts = good_starts(eeg.n_times, sfreq, length, self._bad, _SPECTRUM_WINDOWS)
            windows = np.stack([eeg.get_data(picks, at, at + length) for at in starts])
        else:
            trials = spread(np.flatnonzero(loader.whole), _SPECTRUM_WINDOWS)
            windows = eeg.get_data(picks, item=trials)
        windows = np.nan_to_num(windows * loader.volts, posinf=0, neginf=0)
        return _spectrum(self._referenced(windows, self._names), sfreq)

    def _traces(self, trials: np.ndarray, names: list[str]) -> dict[str, np.ndarray]:
        """Tenths of a µV, by channel."""
        pieces = self._referenced(trials[self._traced], names)
        joined = np.concatenate(list(pieces), axis=1)[:, :: max(1, int(self._rate // _TRACE_RATE))]
        tenths = np.round(1e7 * (joined - joined.mean(axis=1, keepdims=True))).astype(int)
        return {name: tenths[names.index(name)] for name in self._shown if name in names}

    def _component(self, own: Component) -> dict[str, Any]:
        pattern = np.array([own.pattern.get(name, np.nan) for name in self._names])
        pattern = np.nan_to_num(pattern - np.nanmean(pattern))
        return {
            **{key: getattr(own, key) for key in ("name", "label", "evidence", "removed")},
            "overruled": own.overruled,
            "size": round(1e6 * float(np.sqrt(np.mean(pattern**2)) * own.signal.std()), 2),
            "map": np.round(pattern / (pattern[np.abs(pattern).argmax()] or 1), 2),
            "spectrum": _spectrum(own.signal[:, None], own.sfreq, bounds=False),
        }


def _seconds(data: np.ndarray, rate: float) -> np.ndarray:
    """A view of channel × time data as second × channel × time."""
    length = min(round(rate), data.shape[1])
    windows = np.lib.stride_tricks.sliding_window_view(data, length, axis=1)[:, ::length]
    return windows.transpose(1, 0, 2)


def _picture(sizes: np.ndarray) -> np.ndarray:
    """Channel × column decibels above the median size; a column has the largest that it covers."""
    starts = np.unique(np.linspace(0, sizes.shape[1], _COLUMNS, endpoint=False).astype(int))
    ratios = np.maximum.reduceat(sizes, starts, axis=1) / (np.median(sizes) or 1)
    return np.round(20 * np.log10(np.maximum(ratios, 1e-2))).astype(int)


def _spectrum(windows: np.ndarray, sfreq: float, bounds: bool = True) -> dict[str, Any]:
    """Decibels above 1 µV²/Hz: the median channel, and with `bounds` the least and the largest."""
    frequencies, density = power_density(1e6 * windows, sfreq)
    inside = (frequencies > 0) & (frequencies <= min(_HIGHEST_FREQUENCY, 0.98 * sfreq / 2))
    inside[1 if len(frequencies) > 2 else 0] = True
    decibels = 10 * np.log10(density.mean(axis=0)[:, inside] + 1e-9)
    lines = {"median": 50} | ({"low": 0, "high": 100} if bounds else {})
    levels = {name: np.percentile(decibels, at, axis=0).round(1) for name, at in lines.items()}
    return {"frequencies": frequencies[inside].round(2)} | levels


def _rms(values: np.ndarray) -> float | None:
    return float(np.sqrt(np.mean(values**2))) if np.isfinite(values).all() else None
