"""Recurring states: the hidden Markov model and sliding-window k-means, with and without states."""

from typing import Any

import numpy as np
import pandas as pd

from dynconn.methods.recurrence.agreement import share_alike
from dynconn.methods.recurrence.discovery import Discovery, find_states
from dynconn.methods.recurrence.rhythms import band_windows
from dynconn.methods.recurrence.stationarity import Session
from dynconn.methods.transitions.detection import Signal
from dynconn.replication.claim import Claim, Plot, rate, spread, wilson_interval
from dynconn.settings.analyses.recurrence import RHYTHMS
from dynconn.simulate import recurring

REPEATS = {"quick": 4, "full": 40}
_SUBJECTS, _SECONDS, _DWELL, _STRENGTH, _NULLS = 6, 120, 8.0, 0.6, 3
_MODEL, _SLIDING = "Hidden Markov model", "Sliding windows, k-means"
_RIGHT = "Share of time in the planted state"


def repeat(rng: np.random.Generator, full: bool) -> list[dict[str, Any]]:
    count = int(rng.integers(2, 6))
    found, truth = _study(count, _SUBJECTS, _STRENGTH, rng, None)
    rows: list[dict[str, Any]] = [{"Planted states": count, "States found": found.n_states}]
    for method, states in {_MODEL: found.states, _SLIDING: found.sliding}.items():
        rows.append({"Method": method, _RIGHT: share_alike(states, truth)})
    nulls = (_study(2, 2, 0, rng, 1)[0] for _ in range(_NULLS))
    return rows + [{"p": own.test.p_value} for own in nulls]


def _study(
    count: int, n_subjects: int, strength: float, rng: np.random.Generator, n_states: int | None
) -> tuple[Discovery, np.ndarray]:
    positions, sfreq = recurring.cap()[1], recurring.SFREQ
    patterns, n_times = recurring.draw_patterns(count, len(positions), rng), round(_SECONDS * sfreq)
    sessions, truth = [], []
    for subject in range(n_subjects):
        timeline = recurring.draw_timeline(count, n_times, sfreq, _DWELL, rng)
        values = recurring.mixed_noise(positions, n_times, sfreq, rng)
        values = recurring.with_states(values, positions, sfreq, patterns, timeline, strength, rng)
        rhythms = band_windows(Signal.of(values, sfreq), 1, list(RHYTHMS.values()))
        sessions.append(Session.of(rhythms, subject))
        truth.append(timeline[round(sfreq / 2) :: round(sfreq)])
    return find_states(lambda: sessions, rng, n_states, 6, 19), np.concatenate(truth)


def claims(table: pd.DataFrame) -> list[Claim]:
    counts, scored = table.dropna(subset="States found"), table.dropna(subset=_RIGHT)
    exact = counts["States found"] == counts["Planted states"]
    right = scored.pivot(index="repeat", columns="Method", values=_RIGHT)
    margin, false = right[_MODEL] - right[_SLIDING], table["p"].dropna() <= 0.05
    return [
        Claim(
            "dynconn",
            "In stationary EEG, the finding is that there is no evidence of more than one state.",
            "None. A hidden Markov model or k-means alone returns states for any input.",
            f"More than one state was claimed in {rate(false)}.",
            "The interval of that share reaches down to 5%.",
            wilson_interval(false)[0] <= 0.05,
        ),
        Claim(
            "dynconn",
            "Held-out subjects and split halves give the planted number of states, from 2 to 5.",
            f"None. {_SUBJECTS} subjects, {_SECONDS} s each, visits of {_DWELL:g} s on average.",
            f"The number was right in {rate(exact)}.",
            "It is right in at least three of four studies.",
            bool(exact.mean() >= 0.75),
            Plot(counts, "Planted states", "States found"),
        ),
        Claim(
            "dynconn",
            "The hidden Markov model follows the planted timelines better than sliding windows.",
            "None. k-means (after Allen et al. 2014) gets the same features and number of states.",
            f"Share of the time: {', '.join(f'{own} {spread(right[own], 2)}' for own in right)}.",
            "Its share is higher, by over two standard errors.",
            bool(margin.mean() > 2 * margin.sem()),
            Plot(scored, "Method", _RIGHT),
        ),
    ]
