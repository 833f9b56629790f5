"""Which regions are linked: partial correlation, with a test for slow and filtered series."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtr, stdtr

from dynconn.methods.granger.spectrum import Spectrum, pooled_rows

_MOST_NEIGHBOURS, _NEIGHBOUR_LEVEL = 4, 0.01
_ROWS_PER_BAND = 8
_EVEN, _EMPTIED = 0.8, 0.5
# The freedom that a run may lack unseen: at least the rows at a filter's edges, which only repeat
# their neighbours, and at most a model of 36 confounds as well.
_HIDDEN = (3, 40)
_ROUNDS, _BULK = 20, 2.5
_BULK_VARIANCE = chdtr(3, _BULK**2) / chdtr(1, _BULK**2)  # Of a normal that is cut off at ±_BULK.


@dataclass(frozen=True)
class Links:
    """A value for each pair, in the order of `numpy.triu_indices`."""

    correlation: np.ndarray
    partial_correlation: np.ndarray
    p_value: np.ndarray
    n_independent: float
    """How many independent volumes the recording is worth."""


def find_links(spectra: Sequence[Spectrum], leak: float = 0.0) -> Links:
    """Each pair's correlation given all other regions, however many there are.

    The closest neighbours of both regions are regressed out in full and the rest with a ridge
    penalty, which alone would leave part of every indirect path. A link also needs a plain
    correlation of its sign, since two causes of one effect have only a partial one (Sanchez-Romero
    and Cole 2021).
    """
    rows, variances, n_free = pooled_rows(spectra)
    n_regions = rows.shape[1]
    pairs, correlation = np.triu_indices(n_regions, 1), rows.T @ rows
    precision, penalty = ridge_precision(correlation, n_free)
    n_left = _freedom_left(rows, variances, precision)

    ends = np.column_stack(pairs)
    first = _given(ends, precision, penalty)
    others = _neighbours(first, n_left, pairs, n_regions)
    partial, counts = np.empty(len(ends)), others.sum(axis=1)
    for count in np.unique(counts):
        chosen = counts == count
        beside = np.nonzero(others[chosen])[1].reshape(chosen.sum(), count)
        partial[chosen] = _given(np.hstack([ends[chosen], beside]), precision, penalty)

    # The ridge has already paid for a share of each neighbour, and for the pair itself.
    paid = (precision * correlation).sum() / n_regions
    freedom = (n_left + 2 * paid - counts * (1 - paid)) / _likeness(rows @ precision, variances)[
        pairs
    ]
    plain, plain_freedom = correlation[pairs], n_free / _likeness(rows, variances)[pairs]
    weights = [each.rows()[1].sum() for each in spectra]
    bursts = np.average([each.bursts for each in spectra], weights=weights)
    hidden = 1 - 1 / _excess_variance(partial, freedom / bursts)
    left = 1 - np.clip(hidden, *np.multiply(_HIDDEN, len(spectra) / n_free))
    p_values = np.maximum(
        _p_value(_direct_part(partial, plain, leak), freedom / bursts - 1),
        _p_value(plain, left * plain_freedom / bursts - 1),
    )
    return Links(plain, partial, np.where(partial * plain > 0, p_values, 1), n_free)


def ridge_precision(correlation: np.ndarray, n_independent: float) -> tuple[np.ndarray, float]:
    """The inverse under a penalty that vanishes for long recordings, and that penalty.

    Once their global signal was removed, the regions all but sum to zero, and the rest would fix
    every pair's sum. That direction gets a usual variance back.
    """
    variances, axes = np.linalg.eigh(correlation)
    is_global = abs(axes[:, 0].sum()) > _EVEN * np.sqrt(len(axes))
    if len(axes) > 3 and is_global and variances[0] < _EMPTIED * variances[1]:
        variances[0] = np.median(variances)
    penalty = (len(axes) / n_independent) ** 2
    return (axes / (variances + penalty)) @ axes.T, penalty


def _excess_variance(partial: np.ndarray, freedom: np.ndarray) -> float:
    """How much more most pairs vary than chance allows: an empirical null (Efron 2004).

    Confounds that were regressed out beforehand cost freedom that shows nowhere else. Many weak
    links look the same, so only the plain correlation pays for it, which a true link can afford.
    """
    squares = np.arctanh(partial.clip(-0.999, 0.999)) ** 2 * (freedom - 2).clip(1e-3)
    variance = 1.0
    for _ in range(_ROUNDS):
        bulk = squares[squares < _BULK**2 * variance]
        variance = max(1.0, bulk.sum() / max(len(bulk), 1) / _BULK_VARIANCE)
    return variance


def _direct_part(partial: np.ndarray, plain: np.ndarray, leak: float) -> np.ndarray:
    """The partial correlation less the share `leak` of what the other regions explain.

    Regions are measured with noise, so regressing them out leaves a little of each indirect path.
    """
    explained = (np.sign(partial) * (plain - partial)).clip(0)
    return np.sign(partial) * (np.abs(partial) - leak * explained).clip(0)


def _given(sets: np.ndarray, precision: np.ndarray, penalty: float) -> np.ndarray:
    """The correlation of each set's first two regions given its others, and by ridge the rest."""
    beyond_rest = np.linalg.inv(precision[sets[:, :, None], sets[:, None, :]])
    inverse = np.linalg.inv(beyond_rest - (1 - 1e-9) * penalty * np.eye(sets.shape[1]))
    return (-inverse[:, 0, 1] / np.sqrt(inverse[:, 0, 0] * inverse[:, 1, 1])).clip(-1, 1)


def _neighbours(
    partial: np.ndarray, freedom: float, pairs: tuple[np.ndarray, ...], n_regions: int
) -> np.ndarray:
    """Pair × region: the clearest few links of either end, but for the pair itself."""
    p_values = np.ones((n_regions, n_regions))
    p_values[pairs] = p_values.T[pairs] = _p_value(partial, np.array(freedom))
    most = min(_MOST_NEIGHBOURS, int(freedom / 8))
    close = (p_values.argsort(axis=1).argsort(axis=1) < most) & (p_values < _NEIGHBOUR_LEVEL)
    others = close[pairs[0]] | close[pairs[1]]
    np.put_along_axis(others, np.column_stack(pairs), False, axis=1)
    return others


def _freedom_left(rows: np.ndarray, variances: np.ndarray, precision: np.ndarray) -> float:
    """tr(MS)² / tr(MSMS), for the ridge's residual maker M and the rows' variances S."""
    once, twice = (precision @ ((rows.T * variances**power) @ rows) for power in (1, 2))
    spread = (variances**2).sum() - 2 * np.trace(twice) + (once * once.T).sum()
    return float((variances.sum() - np.trace(once)) ** 2 / spread)


def _likeness(rows: np.ndarray, variances: np.ndarray) -> np.ndarray:
    """Region × region: Bartlett's factor on a correlation's variance, beyond the common spectrum.

    It passes 1 where two regions have their power at the same few frequencies, or in the same run.
    """
    starts = np.arange(0, max(len(rows) - _ROWS_PER_BAND // 2, 1), _ROWS_PER_BAND)
    expected = np.add.reduceat(variances, starts)
    shares = np.add.reduceat(rows**2, starts) / (rows**2).sum(axis=0)
    relative = shares / (expected / expected.sum())[:, None]
    weights = np.add.reduceat(variances**2, starts) / (variances**2).sum()
    return ((relative.T * weights) @ relative).clip(1)


def _p_value(correlation: np.ndarray, freedom: np.ndarray) -> np.ndarray:
    freedom = freedom.clip(1e-3)
    t = np.abs(correlation) * np.sqrt(freedom / (1 - correlation**2).clip(1e-15))
    return 2 * stdtr(freedom, -t)
