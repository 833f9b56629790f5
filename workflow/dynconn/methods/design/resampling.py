"""Refits a model to rearranged residuals (Freedman and Lane 1983; Winkler et al. 2014).

No one way to rearrange is always valid. Shuffling subjects is exact for errors of any shape, but
fails where their variances differ. Flipping signs keeps each subject's variance, but fails for
skewed errors. A rescaled bootstrap bears both, if the variances differ alike in all features.
So a test between subjects is run in several ways, and the largest p-value counts.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, islice
from math import comb

import numpy as np

from dynconn.methods.design.model import Model
from dynconn.methods.permutation import sign_flips

_BATCH_VALUES = 1_000_000


@dataclass(frozen=True)
class Rearrangements:
    """Draw × subject: whose residual each row of the model gets, and by what it is multiplied.

    The first draw leaves the data as they are.
    """

    sources: np.ndarray
    factors: np.ndarray
    spreads: np.ndarray | None = None
    """Each subject's SD, where the nuisance is fitted by weighted least squares."""


def rearrangements(model: Model, most: int, rng: np.random.Generator) -> list[Rearrangements]:
    """One set for each null distribution."""
    in_order, found = np.arange(len(model)), []
    if not model.is_mean:
        sources = np.vstack([in_order, _shuffles(model, most, rng)])
        found.append(Rearrangements(sources, np.broadcast_to(1.0, sources.shape)))
    if model.is_mean or not model.shuffle_only:
        signs = np.vstack([np.ones(len(model)), sign_flips(len(model), most, rng)])
        found.append(Rearrangements(np.broadcast_to(in_order, signs.shape), signs))
    return found


def rescaled_bootstrap(
    model: Model, values: np.ndarray, n_draws: int, rng: np.random.Generator
) -> Rearrangements:
    """Residuals drawn with replacement, each scaled to the spread of the row that gets it.

    The logarithm of the spread is taken as linear in the effect: each of two groups has its own.
    """
    squares = ((values - model.basis @ (model.basis.T @ values)) ** 2).sum(axis=1)
    known = (model.leverage < 1 - 1e-9) & (squares > 0)
    effect, spreads = model.effect - model.effect.mean(), np.ones(len(model))
    if known.any() and np.ptp(effect[known]) > 0:
        variances = squares[known] / (1 - model.leverage[known])
        spreads = np.exp(effect * _log_slope(effect[known], variances) / 2)
    sources = np.vstack(
        [np.arange(len(model)), rng.integers(len(model), size=(n_draws, len(model)))]
    )
    return Rearrangements(sources, spreads / spreads[sources], spreads)


def group_splits(n_a: int, n_b: int, most: int, rng: np.random.Generator) -> np.ndarray:
    """Rows of 1 for group a and 0 for b: the observed one, then all others if `most` allows."""
    observed = np.arange(n_a + n_b) < n_a
    if comb(n_a + n_b, n_a) - 1 > most:
        others = rng.permuted(np.tile(observed, (most, 1)), axis=1)
    else:
        members = np.array(list(islice(combinations(range(n_a + n_b), n_a), 1, None)))
        others = (members[:, :, None] == np.arange(n_a + n_b)).any(axis=1)
    return np.vstack([observed, others]).astype(float)


def refits(
    model: Model, values: np.ndarray, draws: Rearrangements
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """β and its variance as draw × feature, in batches, for subject × feature values."""
    residuals = model.without_nuisance(values)
    if draws.spreads is not None:
        scale = draws.spreads[:, None]
        weighted_model = Model(model.effect, model.nuisance / scale)
        residuals = scale * weighted_model.without_nuisance(residuals / scale)
    squares = residuals**2
    for rows, error_weights in moved_rows(model, draws, max(values.shape)):
        fitted, removed = (rows.reshape(-1, len(model)) @ residuals).reshape(*rows.shape[:3], -1)
        yield fitted[-1], error_weights @ squares - np.einsum("kdf,kdf->df", fitted, removed)


def moved_rows(
    model: Model, draws: Rearrangements, width: int
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The model rearranged in place of the data, so that a batch is a few matrix products.

    With an orthonormal basis Q of the model and error weights A, the variance of β for residuals y
    is y'Ay − (Q'y)'(2Q'A − Q'AQQ')y. This gives those two factors of y as 2 × column × draw ×
    subject, scaled so that the first's last column gives β, and A as draw × subject.
    """
    basis, size = model.basis, np.linalg.norm(model.weights)
    weighted = basis.T * model.error_weights
    rows = np.vstack([basis.T * size, (2 * weighted - weighted @ basis @ basis.T) / size])
    step = max(_BATCH_VALUES // (len(rows) * width), 8)
    for start in range(0, len(draws.sources), step):
        sources, factors = draws.sources[start : start + step], draws.factors[start : start + step]
        moved = np.array([_sum_by_source(row * factors, sources) for row in rows])
        error_weights = _sum_by_source(model.error_weights * factors**2, sources)
        yield moved.reshape(2, -1, *sources.shape), error_weights


def f_ratio(signal: np.ndarray | float, noise: np.ndarray | float) -> np.ndarray:
    """0 without a signal, and very large without noise."""
    return signal / np.maximum(noise, 1e-12 * np.abs(signal) + np.finfo(float).tiny)


def _sum_by_source(weights: np.ndarray, sources: np.ndarray) -> np.ndarray:
    cells = sources + sources.shape[1] * np.arange(len(sources))[:, None]
    return np.bincount(cells.ravel(), weights.ravel(), cells.size).reshape(cells.shape)


def _shuffles(model: Model, most: int, rng: np.random.Generator) -> np.ndarray:
    if not (sizes := model.group_sizes):
        return rng.permuted(np.tile(np.arange(len(model)), (most, 1)), axis=1)
    members = np.argsort(-group_splits(*sizes, most, rng)[1:], axis=1)
    by_group = np.argsort(model.effect, kind="stable")
    return by_group[members][:, np.argsort(by_group)]


def _log_slope(effect: np.ndarray, variances: np.ndarray) -> float:
    """Of a gamma regression: the variances that are rescaled by it do not follow `effect`."""
    centred = effect - effect.mean()
    # Spreads differ at most a hundredfold over the effect's range.
    most = 2 * np.log(100) / np.ptp(effect)
    slopes = np.linspace(-most, most, 401)
    return float(slopes[(np.exp(-np.outer(slopes, centred)) @ variances).argmin()])
