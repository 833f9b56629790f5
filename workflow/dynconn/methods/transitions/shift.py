"""A causal score of transitions: how far band power has moved from where the state held it."""

from collections import deque

import numpy as np

from dynconn.methods.transitions.pelt import running_sums
from dynconn.methods.transitions.power import Whitener

THRESHOLD = 3.6
RECENT, STATE, MEMORY = 7.0, 30.0, 120.0
"""Seconds that are judged, that they are compared with at most, and that set the scale."""
USUAL_DELAY = 5.0
"""The median seconds from a transition to its alarm."""
_SHORTEST_STATE, _BLOCK = 5.0, 4.0
_ALLOWANCE = 3.0
_TRIMMED = 0.2
_RENEWED_AFTER = 0.1


class PowerShift:
    """Compares the last few seconds with the state before them, which begins anew at each alarm.

    The score is the size of the difference in whitened log power, as a multiple of its median
    between adjacent stretches of the last two minutes.
    """

    def __init__(self, step: float, threshold: float, pause: float) -> None:
        def count(seconds: float) -> int:
            return max(round(seconds / step), 1)

        self._recent, self._state, self._block = count(RECENT), count(STATE), count(_BLOCK)
        self._shortest, self._apart = count(max(_SHORTEST_STATE, pause - RECENT)), count(1.0)
        self._threshold = threshold
        self._features: deque[np.ndarray] = deque(maxlen=max(count(MEMORY), 10))
        self._whitened = np.zeros((0, 0))
        self._whiten: Whitener | None = None
        self._unit, self._n_seen, self._renewal, self._age = 0.0, 0, 0, 0

    def judge(self, features: np.ndarray) -> tuple[float, float, bool]:
        """The score, the level that it faces (NaN while the state is too young), and the alarm."""
        self._features.append(features)
        self._n_seen, self._age = self._n_seen + 1, self._age + 1
        if self._n_seen < max(self._recent + self._shortest, 3):
            return 0.0, np.nan, False
        if self._whiten is None or self._n_seen >= self._renewal:
            self._renew()
        else:
            kept = self._whitened[-(self._recent + self._state) :]
            self._whitened = np.vstack([kept, self._whiten(features)])
        if self._age < self._recent + self._shortest:
            return 0.0, np.nan, False
        own = self._whitened[-min(self._age, self._recent + self._state) :]
        score = self._shift(own[: -self._recent], own[-self._recent :])
        if alarm := score > self._threshold:
            self._age = self._recent // 3  # So much of the new state has surely passed.
        return score, self._threshold, alarm

    def _shift(self, before: np.ndarray, recent: np.ndarray) -> float:
        cut = int(_TRIMMED * len(recent))  # An artefact of a second or so is no transition.
        middle = np.sort(recent, axis=0)[cut : len(recent) - cut].mean(axis=0)
        size = _size(middle - before.mean(axis=0)) / (1 / len(before) + 1 / len(recent))
        return float(size / self._unit)

    def _renew(self) -> None:
        past = np.array(self._features)
        steps = past[self._apart :] - past[: -self._apart]
        self._whiten = Whitener(steps, np.sqrt(np.mean(steps**2, axis=0) / 2), _ALLOWANCE)
        whitened = self._whiten(past)
        sums, block = running_sums(whitened), min(self._block, len(past) // 3)
        shifts = sums[2 * block :] - 2 * sums[block:-block] + sums[: -2 * block]
        self._unit = float(np.median(_size(shifts))) / (2 * block) or np.inf
        self._whitened = whitened
        self._renewal = self._n_seen + round(_RENEWED_AFTER * len(past))


def _size(shifts: np.ndarray) -> np.ndarray:
    """The squared 3-norm, in which a change at a few channels is not lost among the others."""
    return np.sum(np.abs(shifts) * shifts**2, axis=-1) ** (2 / 3)
