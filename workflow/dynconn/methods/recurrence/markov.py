"""The forward-backward and Viterbi recursions, for many sequences at once.

Arrays are time × state × sequence. A likelihood of 1 in every state is a missing observation.
"""

from typing import NamedTuple

import numpy as np


class Posterior(NamedTuple):
    states: np.ndarray
    """The probability of each state at each time."""
    moves: np.ndarray
    """State × state: the expected number of steps from one to the other."""
    evidence: np.ndarray
    """Time × sequence: the log-likelihood of each observation, given the earlier ones."""


def forward_backward(
    likelihoods: np.ndarray, start: np.ndarray, transitions: np.ndarray, counted: np.ndarray
) -> Posterior:
    """Rabiner's (1989) scaled recursions. `moves` sums the steps into `counted` time × sequence."""
    forward, scales = np.empty_like(likelihoods), np.empty_like(likelihoods[:, 0])
    expected, onward = start[:, None], np.ascontiguousarray(transitions.T)
    for now, likelihood, scale in zip(forward, likelihoods, scales, strict=True):
        np.multiply(expected, likelihood, out=now)
        now /= np.add.reduce(now, out=scale)
        expected = onward @ now
    ahead, backward = likelihoods / scales[:, None], np.ones_like(likelihoods)
    for time in range(len(ahead) - 1, 0, -1):
        ahead[time] *= backward[time]
        np.matmul(transitions, ahead[time], out=backward[time - 1])
    moves = transitions * (forward[:-1] * counted[1:, None] @ ahead[1:].mT).sum(axis=0)
    return Posterior(forward * backward, moves, np.log(scales))


def viterbi(log_likelihoods: np.ndarray, start: np.ndarray, transitions: np.ndarray) -> np.ndarray:
    """Time × sequence: the most probable path of states."""
    steps = np.log(transitions)[..., None]
    best = np.log(start)[:, None] + log_likelihoods[0]
    origins = np.zeros(log_likelihoods.shape, np.int8)
    for time in range(1, len(origins)):
        totals = best[:, None] + steps
        origins[time], best = totals.argmax(axis=0), totals.max(axis=0) + log_likelihoods[time]
    path, sequences = np.empty(origins[:, 0].shape, int), np.arange(best.shape[-1])
    path[-1] = best.argmax(axis=0)
    for time in range(len(origins) - 1, 0, -1):
        path[time - 1] = origins[time, path[time], sequences]
    return path
