"""A hidden Markov model whose states all subjects share.

A window of subject s in state k is x = bₛ + gₛ μₖ + ε, with Gaussian ε of one covariance. Centring
a subject would shift every state by how long the subject stays in each, and people express a state
more or less strongly. Without the offset bₛ and the gain gₛ, further states would arise to name
those people.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from dynconn.methods.recurrence.markov import Posterior, forward_backward, viterbi

FLOOR = 1e-6
"""Added to every variance, for features that never change."""
_PIECE = 64
"""Windows in each of the pieces that are fitted side by side."""
_MOST_STEPS, _TOLERANCE, _ADAPTING_STEPS = 60, 5e-4, 3
# The priors on no offset and on a gain of 1 weigh this share of a subject's evidence.
_OFFSET_PRIOR, _GAIN_PRIOR = 0.2, 0.2
_LEAST_GAIN = 0.1


class Observations(NamedTuple):
    values: np.ndarray
    """Window × axis, one series after another."""
    owners: np.ndarray
    """The number of each window's series."""
    places: np.ndarray
    """Each window's number within its series; missing ones leave a step over 1."""


@dataclass(frozen=True)
class Model:
    means: np.ndarray
    covariance: np.ndarray
    start: np.ndarray
    transitions: np.ndarray
    offsets: np.ndarray
    """Series × axis."""
    gains: np.ndarray


class _Grid:
    """Lays windows out as time × sequence. Series are cut into sequences of at most `longest`."""

    def __init__(self, data: Observations, longest: int) -> None:
        pieces = data.places // longest
        begins = (np.diff(data.owners, prepend=-1) != 0) | (np.diff(pieces, prepend=-1) != 0)
        self.times, self.sequences = data.places % longest, np.cumsum(begins) - 1
        self.filled = np.zeros((self.times.max() + 1, self.sequences[-1] + 1), bool)
        self.filled[self.times, self.sequences] = True

    def spread(self, values: np.ndarray, missing: float) -> np.ndarray:
        grid = np.full((len(self.filled), len(values), self.filled.shape[1]), missing)
        grid[self.times, :, self.sequences] = values.T
        return grid


def fit(data: Observations, labels: np.ndarray, n_states: int) -> tuple[Model, np.ndarray]:
    """Expectation-maximisation from first labels. Also gives each window's log-likelihood."""
    grid, weights = _Grid(data, _PIECE), np.eye(n_states)[labels]
    moves, n_series = weights[:-1].T @ weights[1:], data.owners[-1] + 1
    offsets, gains, last = np.zeros((n_series, data.values.shape[1])), np.ones(n_series), -np.inf
    for _ in range(_MOST_STEPS):
        model = _maximised(data, weights, moves, offsets, gains)
        weights, moves, evidence = _expected(model, data, grid)
        if abs(evidence.mean() - last) < _TOLERANCE:
            break
        last = evidence.mean()
        offsets, gains = _personal(model, *_sums(data, weights))
    return model, evidence


def adapted(model: Model, data: Observations) -> tuple[Model, np.ndarray]:
    """The model for new subjects, and each window's log-likelihood.

    They get their own offsets, gains and noise; the states and transitions stay.
    """
    grid, n_series = _Grid(data, _PIECE), data.owners[-1] + 1
    model = replace(model, offsets=np.zeros((n_series, data.values.shape[1])))
    model = replace(model, gains=np.ones(n_series))
    for _ in range(_ADAPTING_STEPS):
        weights = _expected(model, data, grid).states
        offsets, gains = _personal(model, *_sums(data, weights))
        noise = _noise(data, weights, model.means, offsets, gains)
        model = replace(model, covariance=noise, offsets=offsets, gains=gains)
    return model, _expected(model, data, grid).evidence


def decode(model: Model, data: Observations) -> np.ndarray:
    """Each window's state on the most probable path."""
    grid = _Grid(data, data.places.max() + 1)
    log_likelihoods = grid.spread(_log_likelihoods(model, data), 0.0)
    return viterbi(log_likelihoods, model.start, model.transitions)[grid.times, grid.sequences]


def _log_likelihoods(model: Model, data: Observations) -> np.ndarray:
    """State × window."""
    whitener = np.linalg.inv(np.linalg.cholesky(model.covariance))
    values = whitener @ (data.values - model.offsets[data.owners]).T
    means, gains = model.means @ whitener.T, model.gains[data.owners]
    shared = np.log(np.diag(whitener) / np.sqrt(2 * np.pi)).sum() - (values**2).sum(axis=0) / 2
    return shared + gains * (means @ values - gains * (means**2).sum(axis=1, keepdims=True) / 2)


def _expected(model: Model, data: Observations, grid: _Grid) -> Posterior:
    """Window × state probabilities, the moves, and each window's log-likelihood."""
    logs = _log_likelihoods(model, data)
    top = logs.max(axis=0)
    likelihoods = grid.spread(np.exp(logs - top), 1.0)
    found = forward_backward(likelihoods, model.start, model.transitions, grid.filled)
    evidence = found.evidence[grid.times, grid.sequences] + top
    return Posterior(found.states[grid.times, :, grid.sequences], found.moves, evidence)


def _sums(data: Observations, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Series × state counts, and series × state × axis sums."""
    firsts = np.flatnonzero(np.diff(data.owners, prepend=-1))
    pairs = zip(np.split(weights, firsts[1:]), np.split(data.values, firsts[1:]), strict=True)
    return np.add.reduceat(weights, firsts), np.array([own.T @ values for own, values in pairs])


def _personal(model: Model, counts: np.ndarray, sums: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each series' offset and gain."""
    totals = counts.sum(axis=1)
    filters = np.linalg.solve(model.covariance, model.means.T).T
    sizes = counts @ (filters * model.means).sum(axis=1)
    prior = _GAIN_PRIOR * sizes.mean() + 1e-9
    matched = np.einsum("ska,ka->s", sums - counts[..., None] * model.offsets[:, None], filters)
    gains = np.maximum((matched + prior) / (sizes + prior), _LEAST_GAIN)
    residuals = sums.sum(axis=1) - gains[:, None] * (counts @ model.means)
    return residuals / ((1 + _OFFSET_PRIOR) * totals[:, None]), gains


def _maximised(
    data: Observations,
    weights: np.ndarray,
    moves: np.ndarray,
    offsets: np.ndarray,
    gains: np.ndarray,
) -> Model:
    centred, own = data.values - offsets[data.owners], gains[data.owners]
    means = (weights.T * own) @ centred / (own**2 @ weights + 1e-9)[:, None]
    covariance = _noise(data, weights, means, offsets, gains)
    start, moves = weights.sum(axis=0) + 1, moves + 0.1
    transitions = moves / moves.sum(axis=1, keepdims=True)
    return Model(means, covariance, start / start.sum(), transitions, offsets, gains)


def _noise(
    data: Observations,
    weights: np.ndarray,
    means: np.ndarray,
    offsets: np.ndarray,
    gains: np.ndarray,
) -> np.ndarray:
    centred, own = data.values - offsets[data.owners], gains[data.owners]
    cross = means.T @ ((weights.T * own) @ centred)
    squares = centred.T @ centred - cross - cross.T + means.T * (own**2 @ weights) @ means
    return squares / len(centred) + FLOOR * np.eye(len(squares))
