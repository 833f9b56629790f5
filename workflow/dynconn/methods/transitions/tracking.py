"""Causal transition scores and alarms on a stream of packets."""

from collections import deque
from typing import NamedTuple

import numpy as np

from dynconn.methods.artefacts import robust_spread
from dynconn.methods.graphs import spectrum
from dynconn.methods.graphs.networks import Band, covariance
from dynconn.methods.transitions import shift
from dynconn.methods.transitions.features import INVARIANT_BAND
from dynconn.methods.transitions.power import BANDS, log_power, passed_bins
from dynconn.methods.windows import WindowBuffer, to_samples

METHODS = ("invariant_space", "crv")
"""The scores after Maheshwari (2022)."""
CAUSAL = ("power_shift", *METHODS)
CRV_BAND = (27 / 64, 31 / 64)
ANGLE = 6 / 16
THRESHOLD = 3.0
BASELINE, WARM_UP = 60.0, 10.0
"""Seconds of past scores that set the alarm level, and the fewest before any alarm."""


class Scores(NamedTuple):
    """One entry per window that a packet completed; each dict has the keys of `CAUSAL`."""

    times: np.ndarray
    """Seconds from the stream's start to the last sample used."""
    scores: dict[str, np.ndarray]
    levels: dict[str, np.ndarray]
    """The alarm level then in force; NaN while there are too few past scores."""
    alarms: dict[str, np.ndarray]


class AlarmRule:
    """Sounds as a score rises above the median of past ones by `threshold` robust SDs."""

    def __init__(self, step: float, threshold: float, pause: float) -> None:
        self._past: deque[float] = deque(maxlen=max(round(BASELINE / step), 3))
        self._fewest, self._pause = max(round(WARM_UP / step), 3), round(pause / step)
        self._threshold, self._since, self._above = threshold, self._pause, False

    def judge(self, score: float) -> tuple[float, bool]:
        """The level that this score faces, and whether it starts an alarm."""
        level = np.nan
        if len(self._past) >= self._fewest:
            past = np.array(self._past)
            level = float(np.median(past) + self._threshold * robust_spread(past))
        self._past.append(score)
        was_above, self._above = self._above, score > level
        self._since += 1
        if alarm := self._above and not was_above and self._since >= self._pause:
            self._since = 0
        return level, alarm


class TransitionTracker:
    """Scores a stream for transitions, in three ways.

    `power_shift`, the one to use, is how far the band power of the last 7 s lies from that of the
    state before, as a multiple of its usual fluctuation; it is 0 while that state is too young.

    The others compare each window's covariance with that of the window which ended as it began.
    `invariant_space` is a principal angle, in degrees, between their low-variance eigenspaces.
    `crv` is the distance between their sub-band CRVs, in the signal's unit squared, through a
    running median as long as a window. Bands are fractions of the rank of the first window that is
    not flat, and `angle` is a fraction of the band. Results do not depend on the packets' sizes.
    """

    def __init__(
        self,
        sfreq: float,
        window: float = 2.0,
        step: float = 0.5,
        invariant_band: Band = INVARIANT_BAND,
        angle: float = ANGLE,
        crv_band: Band = CRV_BAND,
        threshold: float = THRESHOLD,
        min_duration: float = 5.0,
        shift_threshold: float = shift.THRESHOLD,
    ) -> None:
        self._buffer = WindowBuffer(to_samples(window, sfreq), to_samples(step, sfreq))
        self._sfreq, self._bands, self._angle = sfreq, (invariant_band, crv_band), angle
        step = self._buffer.step / sfreq
        apart = -(-self._buffer.length // self._buffer.step)
        self._earlier: deque[tuple[np.ndarray, np.ndarray]] = deque(maxlen=apart)
        self._distances: deque[float] = deque(maxlen=apart | 1)
        self._rules = [AlarmRule(step, threshold, min_duration) for _ in METHODS]
        self._shift = shift.PowerShift(step, shift_threshold, min_duration)
        # Half a window, so that the default windows overlap by half and waste no sample.
        self._newest = max(self._buffer.length // 2, self._buffer.step)
        self._newest = min(self._newest, self._buffer.length)
        self._power_bands = passed_bins(BANDS, self._newest, sfreq, (0, np.inf))
        self._rank = 0
        lag = (self._buffer.length / sfreq + apart * step) / 2
        self.lags = {
            "power_shift": shift.USUAL_DELAY,
            "invariant_space": lag,
            "crv": lag + apart // 2 * step,
        }
        """Seconds from the moment that a score speaks of to its time."""

    def push(self, packet: np.ndarray) -> Scores:
        """Take channel × sample values, which must be finite."""
        stops, windows = self._buffer.push(np.asarray(packet, float))
        times, rows = [], []
        for stop, signals in zip(stops, windows, strict=True):
            scores = self._score(signals)
            if not self._rank:
                continue
            shifted = self._shift.judge(log_power(signals[:, -self._newest :], self._power_bands))
            if scores:
                pairs = zip(self._rules, scores, strict=True)
                rows.append([shifted, *((own, *rule.judge(own)) for rule, own in pairs)])
                times.append(stop / self._sfreq)
        values, levels, alarms = np.reshape(rows, (-1, len(CAUSAL), 3)).T
        parts = (values, levels, alarms > 0)
        return Scores(np.array(times), *(dict(zip(CAUSAL, part, strict=True)) for part in parts))

    def _score(self, signals: np.ndarray) -> tuple[float, float] | None:
        values, vectors = spectrum.descending_eigenpairs(covariance(signals))
        self._rank = self._rank or spectrum.numerical_rank(values)
        if not self._rank:
            return None
        invariant, sub_band = (spectrum.scaled_band(band, self._rank) for band in self._bands)
        basis = vectors[:, invariant].copy()
        response = spectrum.response_of(values, vectors, sub_band)
        scores = None
        if len(self._earlier) == self._earlier.maxlen:
            old_basis, old_response = self._earlier[0]
            angles = spectrum.principal_angles(old_basis, basis)
            self._distances.append(float(np.linalg.norm(response - old_response)))
            chosen = angles[max(round(self._angle * len(angles)), 1) - 1]
            scores = float(np.degrees(chosen)), float(np.median(self._distances))
        self._earlier.append((basis, response))
        return scores
