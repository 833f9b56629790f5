"""Visits to states, and how often and how long they are made."""

from typing import NamedTuple

import numpy as np

LONGEST_BRIDGE = 5
"""A visit goes on through so many missing windows, or artefacts would shorten dwell times."""


class Visits(NamedTuple):
    firsts: np.ndarray
    """The index of each visit's first window."""
    lasts: np.ndarray
    states: np.ndarray


class Dynamics(NamedTuple):
    occupancy: np.ndarray
    """Each state's share of the windows."""
    dwell: np.ndarray
    """The mean length of its visits, in windows; NaN without any."""
    rate: np.ndarray
    """Its visits per window."""
    steps: np.ndarray
    """State × state: how often a window in one is followed by a window in the other."""


def visits(states: np.ndarray, places: np.ndarray, stretches: np.ndarray) -> Visits:
    """From the windows' states and rising numbers. No visit spans two `stretches`."""
    broken = (np.diff(places) > 1 + LONGEST_BRIDGE) | (stretches[1:] != stretches[:-1])
    lasts = np.append(np.flatnonzero(broken | (np.diff(states) != 0)), len(states) - 1)
    firsts = np.append(0, lasts[:-1] + 1)
    return Visits(firsts, lasts, states[firsts])


def dynamics(
    states: np.ndarray, places: np.ndarray, stretches: np.ndarray, n_states: int
) -> Dynamics:
    own = visits(states, places, stretches)
    counts = np.bincount(own.states, minlength=n_states)
    lengths = np.bincount(own.states, places[own.lasts] + 1 - places[own.firsts], n_states)
    adjacent = (np.diff(places) == 1) & (stretches[1:] == stretches[:-1])
    pairs = (states[:-1] * n_states + states[1:])[adjacent]
    return Dynamics(
        np.bincount(states, minlength=n_states) / len(states),
        np.divide(lengths, counts, out=np.full(n_states, np.nan), where=counts > 0),
        counts / len(states),
        np.bincount(pairs, minlength=n_states**2).reshape(n_states, n_states),
    )
