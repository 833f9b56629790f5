"""How many states there are, by what holds in subjects that the model has not seen."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from dynconn.methods.recurrence import hmm
from dynconn.methods.recurrence.agreement import matched
from dynconn.methods.recurrence.constants import N_SPLITS, STABLE, WORTHWHILE
from dynconn.methods.recurrence.persistence import Series, shared_axes
from dynconn.methods.recurrence.states import fit_states, observations

_LONE_BLOCK, _LONE_PARTS = 10, 4


class Candidate(NamedTuple):
    n_states: int
    gain: float
    """The log-likelihood per held-out window over that of one state, in the median subject."""
    stability: float
    """The agreement of the two halves' timelines, for the state where it is least."""


def candidates(
    series: Sequence[Series], counts: Iterable[int], rng: np.random.Generator
) -> list[Candidate]:
    """Fits each count to both halves of several splits; stops once two in a row gain nothing."""
    if len({own.subject for own in series}) == 1:
        series = _interleaved(series)
    subjects = np.array([own.subject for own in series])
    owners = np.repeat(subjects, [len(own.places) for own in series])
    halves = [half for chosen in _splits(np.unique(subjects), rng) for half in chosen]
    parts = [[own for own in series if own.subject in half] for half in halves]
    spaces, found = [shared_axes(part) for part in parts], list[Candidate]()
    for count in counts:
        paths, gains = [], []
        for half, part, axes in zip(halves, parts, spaces, strict=True):
            fitted, seen = fit_states(part, axes, count, rng), np.isin(owners, half)
            path = np.empty(len(owners), int)
            path[seen] = hmm.decode(fitted.model, observations(part, fitted.axes))
            path[~seen], gain = fitted.applied([own for own in series if own.subject not in half])
            paths.append(path)
            gains.append([gain[owners[~seen] == own].mean() for own in np.unique(owners[~seen])])
        pairs = zip(paths[::2], paths[1::2], strict=True)
        stability = np.median([matched(*pair, count)[1].min() for pair in pairs])
        gain = np.mean([np.median(own) for own in gains])
        found.append(Candidate(count, float(gain), float(stability)))
        if len(found) > 2 and max(own.gain for own in found[-2:]) <= found[-3].gain:
            break
    return found


def choose(found: Sequence[Candidate]) -> Candidate:
    """The most states that are stable and predict clearly better; else the most stable."""
    better = [
        own
        for index, own in enumerate(found)
        if all(own.gain > _bar(fewer, own.n_states) for fewer in found[:index])
    ]
    stable = [own for own in better if own.stability >= STABLE]
    return stable[-1] if stable else max(better, key=lambda own: own.stability)


def _bar(fewer: Candidate, n_states: int) -> float:
    each = max(fewer.gain, 0) / (fewer.n_states - 1)
    return fewer.gain + WORTHWHILE * each * (n_states - fewer.n_states)


def _splits(subjects: np.ndarray, rng: np.random.Generator) -> list[tuple[list[int], list[int]]]:
    """Up to `N_SPLITS` different ones."""
    found = {}
    for _ in range(10 * N_SPLITS):
        order = rng.permutation(subjects).tolist()
        first, second = sorted([sorted(order[::2]), sorted(order[1::2])])
        found[tuple(first)] = first, second
    return list(found.values())[:N_SPLITS]


def _interleaved(series: Sequence[Series]) -> list[Series]:
    """A lone subject's blocks of windows, dealt out to stand in for several subjects."""
    parts = []
    for own in series:
        block = min(_LONE_BLOCK, len(own.places) // _LONE_PARTS)
        turns = np.arange(len(own.places)) // block % _LONE_PARTS
        parts += [own.only(turns == part)._replace(subject=part) for part in range(_LONE_PARTS)]
    return parts
