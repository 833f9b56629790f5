"""The two kinds of evidence that can give a link a direction: skewness, and a one-way lag."""

import numpy as np
from scipy.special import stdtr
from scipy.stats import false_discovery_control

FEWEST_UNITS = 6
_MOST_STRETCHES, _ROWS_PER_STRETCH = 40, 6


def stretch_coskews(series: np.ndarray, n_independent: float) -> np.ndarray:
    """Stretch × a × b: the mean of a²b in stretches of standardised region × volume series."""
    n_stretches = int(np.clip(n_independent // _ROWS_PER_STRETCH, 1, _MOST_STRETCHES))
    parts = np.array_split(series, n_stretches, axis=1)
    return np.array([part**2 @ part.T / part.shape[1] for part in parts])


def skew_p_values(coskews: np.ndarray) -> np.ndarray:
    """A t-test over stretches or subjects that a²b and ab² have one mean. NaN units are skipped.

    The diagonal tests each region's own skewness.
    """
    return t_test(coskews - coskews.transpose(0, 2, 1) * (1 - np.eye(coskews.shape[1])))


def t_test(values: np.ndarray) -> np.ndarray:
    """Two-sided p-values that the mean along the first axis is zero; 1 with too few values."""
    known = np.ma.masked_invalid(values)
    n_units = known.count(axis=0)
    t = (known.mean(axis=0) / known.std(axis=0, ddof=1) * np.sqrt(n_units)).filled(0)
    return np.where(n_units < FEWEST_UNITS, 1, 2 * stdtr((n_units - 1).clip(1), -np.abs(t)))


def by_skew(
    coskew: np.ndarray, p_values: np.ndarray, positive: np.ndarray, alpha: float
) -> np.ndarray:
    """Source × target: which of the `positive` links run that way, at false discovery rate `alpha`.

    If a skewed a drives b with correlation r, the mean of a²b is r times a's skewness, and that of
    ab² only r² times (Hyvärinen and Smith 2013). Only a cause with a positive skew counts, as
    activity gives BOLD. A negative one also comes from saturation, and points the other way.
    """
    skewed = (np.diag(coskew) > 0) & (np.diag(p_values) * len(coskew) <= 2 * alpha)
    if not skewed.any():  # Gaussian series hold no direction.
        return np.zeros_like(positive)
    tested, clear = np.triu(positive, 1), np.zeros_like(positive)
    clear[tested] = false_discovery_control(p_values[tested]) <= alpha
    return (clear | clear.T) & (coskew > coskew.T) & (coskew > 0) & (np.diag(coskew) > 0)[:, None]


def by_lag(
    significant: np.ndarray,
    answered: np.ndarray,
    forward: np.ndarray,
    backward: np.ndarray,
    partial: np.ndarray,
    plain: np.ndarray,
) -> np.ndarray:
    """Source × target: the significant lagged edges that run one way.

    `forward` and `backward` are the shares of variance that each edge explains in true and in
    reversed time, and `answered` marks edges with any sign of prediction. Noise in correlated
    regions makes each predict the other, in both directions of time (Haufe et al. 2013). Uneven
    haemodynamic delays pass that check, but leave the pair's lagged correlation far below its
    plain one, or below its partial one.
    """
    turns = (forward > backward) & (backward < backward.T)
    instantaneous = np.maximum(np.abs(partial), np.abs(plain) / 2)
    return significant & ~answered.T & turns & (forward > instantaneous**2)
