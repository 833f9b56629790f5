"""Tests whether there is more than one state at all."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from dynconn.methods.permutation import tail_probability
from dynconn.methods.recurrence.features import Describer, shared_components
from dynconn.methods.recurrence.persistence import Moments, Series
from dynconn.methods.recurrence.rhythms import Rhythms, Surrogates


class Session(NamedTuple):
    """The usable windows of one subject's recordings from one sitting, as `Series` numbers them."""

    rhythms: Rhythms
    places: np.ndarray
    subject: int

    @classmethod
    def of(cls, rhythms: Rhythms, subject: int) -> "Session":
        """Where every window is usable."""
        return cls(rhythms, np.arange(len(rhythms[0])), subject)


class Stationarity(NamedTuple):
    persistence: float
    """Of the most persistent pattern, over all subjects."""
    surrogates: np.ndarray
    """The same for each set of stationary surrogates."""

    @property
    def p_value(self) -> float:
        return float(tail_probability(self.persistence, self.surrogates))


def describe_and_test(
    sessions: Callable[[], Iterable[Session]], n_surrogates: int, rng: np.random.Generator
) -> tuple[list[Series], Stationarity]:
    """Each session's features, and the test. It holds one session's samples at a time.

    A surrogate spans a whole session, so that recordings which differ count as states.
    """
    components = shared_components(own.rhythms for own in sessions())
    series, totals = [], list[Moments]()
    for rhythms, places, subject in sessions():
        describe, surrogates = Describer(rhythms, components), Surrogates(rhythms)
        series.append(Series(describe(rhythms), places, subject))
        for draw in range(1 + n_surrogates):
            own = Series(describe(surrogates.draw(rng)), places, subject) if draw else series[-1]
            if draw < len(totals):
                totals[draw] += Moments.of(own)
            else:
                totals.append(Moments.of(own))
    observed, *null = (float(total.axes(1)[0][0]) for total in totals)
    return series, Stationarity(observed, np.array(null))
