"""Reads an EDF file's signals at the rate of its EEG, the same in pieces as when read whole.

MNE brings all to the fastest rate, and does it wrongly for a piece of the file.
"""

from collections.abc import Callable
from math import ceil
from typing import Any

import mne
import numpy as np

from dynconn.io.electrodes.names import is_trigger

SLOWEST_SIGNAL = 50.0
"""Hertz below which a channel is taken as a reading that holds until the next."""
# SciPy's filter reaches 10 samples of the slower rate to each side.
_MARGIN_SAMPLES = 12


class AtOneRate(mne.io.BaseRaw):
    """`counts` and `count` are samples per record: of each signal, and of the result."""

    def __init__(
        self,
        whole: mne.io.BaseRaw,
        open_part: Callable[[list[str]], mne.io.BaseRaw],
        counts: dict[str, int],
        count: int,
        seconds: float,
        gains: np.ndarray,
    ) -> None:
        groups = {own: [name for name in counts if counts[name] == own] for own in counts.values()}
        parts = {
            own: whole if len(groups) == 1 else open_part(groups[own]) for own in groups if own
        }
        info = whole.info.copy()
        with info._unlock():
            info["sfreq"] = count / seconds
        extras = {"parts": parts, "names": list(counts), "count": count, "gains": gains}
        super().__init__(info, last_samps=[parts[count].n_times - 1], raw_extras=[extras])
        self.set_annotations(parts[count].annotations if len(groups) == 1 else whole.annotations)

    def _read_segment_file(
        self, data: np.ndarray, idx: Any, fi: int, start: int, stop: int, *_: Any
    ) -> None:
        extras = self._raw_extras[fi]
        names = np.array(extras["names"])[idx].tolist()
        for own, part in extras["parts"].items():
            rows = [row for row, name in enumerate(names) if name in part.ch_names]
            picks = [part.ch_names.index(names[row]) for row in rows]
            if rows and own == extras["count"]:
                data[rows] = part.get_data(picks, start, stop)
            elif rows:
                data[rows] = _resampled(part, picks, own, extras["count"], start, stop)
        data *= extras["gains"][idx, None]


def _resampled(
    part: mne.io.BaseRaw, picks: list[int], own: int, count: int, start: int, stop: int
) -> np.ndarray:
    from scipy.signal import resample_poly

    margin = ceil(_MARGIN_SAMPLES / min(own, count))
    first = max(start // count - margin, 0)
    last = min(ceil(stop / count) + margin, part.n_times // own)
    signals = part.get_data(picks, first * own, last * own)
    offsets = part.get_data(picks, 0, 1)[:, 0]  # An offset would leave a ripple.
    sources = np.arange((last - first) * count) * own // count
    result = np.empty((len(picks), stop - start))
    for row, (pick, signal, offset) in enumerate(zip(picks, signals, offsets, strict=True)):
        if is_trigger(part.ch_names[pick]) or part.info["sfreq"] < SLOWEST_SIGNAL:
            whole = np.maximum.reduceat(signal, sources)  # No brief pulse is lost.
        else:
            whole = resample_poly(signal - offset, count, own, padtype="edge") + offset
        result[row] = whole[start - first * count : stop - first * count]
    return result
