"""The whole search: the test, the number of states, and each window's state by each method."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from dynconn.methods.recurrence import selection
from dynconn.methods.recurrence.agreement import matched
from dynconn.methods.recurrence.persistence import shared_axes
from dynconn.methods.recurrence.states import (
    held_out_states,
    markov_states,
    sliding_states,
)
from dynconn.methods.recurrence.stationarity import Session, Stationarity, describe_and_test


class Discovery(NamedTuple):
    test: Stationarity
    candidates: list[selection.Candidate]
    """Empty where the test leaves one state."""
    n_states: int
    states: np.ndarray
    """By the hidden Markov model, for every window of one session after another; from 0."""
    held_out: np.ndarray
    """The same without a look at the window itself, or −1."""
    sliding: np.ndarray
    """By k-means, numbered to agree with `states`."""


def find_states(
    sessions: Callable[[], Iterable[Session]],
    rng: np.random.Generator,
    n_states: int | None = None,
    max_states: int = 8,
    n_surrogates: int = 39,
    alpha: float = 0.05,
) -> Discovery:
    # Separate streams, so that naming the count that was chosen gives the same states.
    testing, choosing, markov, sliding = rng.spawn(4)
    series, test = describe_and_test(sessions, n_surrogates, testing)
    if n_states == 1 or (n_states is None and test.p_value > alpha):
        alike = np.zeros(sum(len(own.places) for own in series), int)
        return Discovery(test, [], 1, alike, alike, alike)
    counts = [n_states] if n_states else range(2, max_states + 1)
    candidates = selection.candidates(series, counts, choosing)
    count = selection.choose(candidates).n_states
    states = markov_states(series, shared_axes(series), count, markov)
    rival = matched(states, sliding_states(series, count, sliding), count)[0]
    return Discovery(test, candidates, count, states, held_out_states(series, states, count), rival)
