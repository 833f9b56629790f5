"""Finds a given number of states, by the hidden Markov model or by sliding-window k-means."""

import warnings
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d
from sklearn.cluster import KMeans
from sklearn.exceptions import ConvergenceWarning

from dynconn.methods.recurrence import hmm
from dynconn.methods.recurrence.constants import SLIDING_WINDOWS
from dynconn.methods.recurrence.persistence import Axes, Series, shared_axes

# Axes beyond the states' own let the model tell them from the background.
_SPARE_AXES = 2
_TURNS = 3


class Fitted(NamedTuple):
    model: hmm.Model
    axes: np.ndarray

    def applied(self, series: Sequence[Series]) -> tuple[np.ndarray, np.ndarray]:
        """For any subjects' windows: the state, and the log-likelihood gained over one state."""
        data = observations(series, self.axes)
        model, evidence = hmm.adapted(self.model, data)
        spread = data.values.T @ data.values / len(evidence)
        spread += hmm.FLOOR * np.eye(len(spread))
        distances = np.sum(data.values * np.linalg.solve(spread, data.values.T).T, axis=1)
        alone = -(distances + np.linalg.slogdet(2 * np.pi * spread)[1]) / 2
        return hmm.decode(model, data), evidence - alone


def observations(series: Sequence[Series], axes: np.ndarray) -> hmm.Observations:
    return hmm.Observations(
        np.concatenate([own.features @ axes.astype(np.float32) for own in series], dtype=float),
        np.repeat(np.arange(len(series)), [len(own.places) for own in series]),
        np.concatenate([own.places for own in series]),
    )


def fit_states(
    series: Sequence[Series], axes: Axes, n_states: int, rng: np.random.Generator, starts: int = 1
) -> Fitted:
    """The model that suits the median series best, of `starts` from each ranking of the axes."""
    used = axes.persistent[:, : n_states + _SPARE_AXES]
    data, fits = observations(series, used), []
    for ranked in axes:
        smooth = uniform_filter1d(observations(series, ranked[:, :n_states]).values, 3, axis=0)
        fits += [hmm.fit(data, _k_means(smooth, n_states, 2, rng), n_states) for _ in range(starts)]
    # Among few subjects, a model that has one of them the wrong way round can be as likely.
    likeness = [_likeness(series, hmm.decode(model, data), n_states) for model, _ in fits]
    least = min(max(likeness) / 2, max(likeness))
    fits = [own for own, alike in zip(fits, likeness, strict=True) if alike >= least]
    totals = np.array([np.bincount(data.owners, evidence) for _, evidence in fits])
    return Fitted(fits[np.median(totals - totals.mean(axis=0), axis=1).argmax()][0], used)


def _likeness(series: Sequence[Series], path: np.ndarray, n_states: int) -> float:
    """The mean cosine between two series' states, in all of their features."""
    patterns, ends = [], np.cumsum([len(own.places) for own in series])
    for own, states in zip(series, np.split(path, ends[:-1]), strict=True):
        members = np.eye(n_states, dtype=np.float32)[states]
        sums = (members / np.sqrt(np.maximum(members.sum(axis=0), 1))).T @ own.features
        # A subject who stays in one state has none but rounding errors.
        patterns.append(sums.ravel() / max(float(np.linalg.norm(sums)), 1))
    products = np.sum(np.sum(patterns, axis=0) ** 2) - np.sum(np.square(patterns))
    return float(products / max(len(series) * (len(series) - 1), 1))


def markov_states(
    series: Sequence[Series], axes: Axes, n_states: int, rng: np.random.Generator
) -> np.ndarray:
    """Each window's state, from 0 for the most frequent."""
    model, used = fit_states(series, axes, n_states, rng, starts=4)
    path = hmm.decode(model, observations(series, used))
    return np.argsort(np.argsort(-np.bincount(path, minlength=n_states), kind="stable"))[path]


def held_out_states(series: Sequence[Series], states: np.ndarray, n_states: int) -> np.ndarray:
    """Each window's state as its two neighbours tell it, or −1 where they do not agree.

    Windows that were sorted by their own power and coupling are bound to differ in both. So every
    third window is hidden in turn, and the axes and the model are fitted anew without it.
    """
    whole = observations(series, np.zeros((series[0].features.shape[1], 0)))
    adjacent = (np.diff(whole.places) == 1) & (np.diff(whole.owners) == 0)
    inner, found = np.pad(adjacent[1:] & adjacent[:-1], 1), np.full(len(states), -1)
    for turn in range(_TURNS):
        hidden, path = whole.places % _TURNS == turn, np.full(len(states), -1)
        shown = [own.only(own.places % _TURNS != turn) for own in series]
        data = observations(shown, shared_axes(shown).persistent[:, : n_states + _SPARE_AXES])
        path[~hidden] = hmm.decode(hmm.fit(data, states[~hidden], n_states)[0], data)
        told = hidden & inner & (np.roll(path, 1) == np.roll(path, -1))
        found[told] = np.roll(path, 1)[told]
    return found


def sliding_states(series: Sequence[Series], n_states: int, rng: np.random.Generator) -> np.ndarray:
    """k-means of all features, averaged over sliding windows (after Allen et al. 2014)."""
    smooth = [uniform_filter1d(own.features, SLIDING_WINDOWS, axis=0) for own in series]
    return _k_means(np.concatenate(smooth), n_states, 5, rng)


def _k_means(values: np.ndarray, count: int, starts: int, rng: np.random.Generator) -> np.ndarray:
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        model = KMeans(min(count, len(values)), n_init=starts, random_state=rng.integers(2**31))
        return model.fit_predict(values)
