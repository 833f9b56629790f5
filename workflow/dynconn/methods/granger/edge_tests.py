"""F-tests that a source's lags add nothing to the prediction of a target."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc

from dynconn.methods.granger.lagged import Lagged
from dynconn.methods.granger.model import steadied
from dynconn.methods.granger.ridge import PENALTIES, rotated


@dataclass(frozen=True)
class EdgeTests:
    """Source × target arrays. A site's test against itself means nothing."""

    f: np.ndarray
    p_value: np.ndarray
    t: np.ndarray
    """The sum of the source's coefficients over its standard error, for tests across subjects."""
    coefficients: np.ndarray
    """Lag × source × target, not shrunk."""


def pairwise_tests(data: Lagged, sources: Lagged | None = None) -> EdgeTests:
    """Granger's (1969) test of each pair alone. The sources are the targets unless given."""
    data = data.centred()
    past = _by_site((sources or data).centred().past)
    grams, freedom = past @ past.transpose(0, 2, 1), data.n_rows - 2 * data.n_lags - 1
    tests = [
        _test(past, grams, data.past[..., site], data.present[:, site], 0.0, 0.0, freedom)
        for site in range(data.n_sites)
    ]
    return _gathered(tests, data.n_lags, freedom)


def conditional_tests(data: Lagged) -> EdgeTests:
    """Each source's test given the past of all other sites, however many there are.

    This is the Wald test of a linear mixed model (Kang et al. 2010): the target's and the source's
    lags are fixed effects, and the others are Gaussian, with the ridge penalty of greatest
    likelihood. The source is counted among the others too, which adds exactly I / nλ to the
    covariance of its coefficients; taking that off again spares a decomposition per source.
    """
    turned, sites = rotated(data), np.arange(data.n_sites)
    past = _by_site(turned.data.past)
    freedom = data.n_rows - 2 * data.n_lags - 1
    penalties = PENALTIES[turned.deviances(sites).argmin(axis=0)]
    tests = {}
    for penalty in np.unique(penalties):
        root = np.sqrt(turned.weights(np.array([penalty]))[0])
        weighted = past * root
        grams = weighted @ weighted.transpose(0, 2, 1)
        for site in np.flatnonzero(penalties == penalty):
            own, present = weighted[site].T, turned.data.present[:, site] * root
            prior = 1 / (data.n_rows * penalty)
            tests[site] = _test(weighted, grams, own, present, turned.beyond[site], prior, freedom)
    return _gathered([tests[site] for site in sites], data.n_lags, freedom)


def _test(
    sources: np.ndarray,
    grams: np.ndarray,
    own: np.ndarray,
    present: np.ndarray,
    beyond: float,
    prior: float,
    freedom: int,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Every source's F, t and coefficients for one target, once its own past is projected out."""
    n_lags = own.shape[1]
    basis = np.linalg.qr(own).Q
    left = present - basis @ (basis.T @ present)
    shared = (sources.reshape(-1, len(present)) @ basis).reshape(len(sources), n_lags, -1)
    fresh = steadied(grams * (1 + 1e-12)) - shared @ shared.transpose(0, 2, 1)
    inverse, products = np.linalg.inv(fresh), sources @ left
    coefficients = (inverse @ products[..., None])[..., 0]
    noise = (beyond + left @ left - (coefficients * products).sum(axis=1)).clip(1e-30) / freedom
    covariance = (inverse - prior * np.eye(n_lags)) * noise[:, None, None]
    wald = (coefficients * np.linalg.solve(covariance, coefficients[..., None])[..., 0]).sum(axis=1)
    t = coefficients.sum(axis=1) / np.sqrt(covariance.sum(axis=(1, 2)).clip(1e-300))
    return wald.clip(0) / n_lags, t, coefficients.T


def _gathered(tests: Sequence[tuple[np.ndarray, ...]], n_lags: int, freedom: int) -> EdgeTests:
    f, t, coefficients = (np.stack(part, axis=-1) for part in zip(*tests, strict=True))
    return EdgeTests(f, fdtrc(n_lags, freedom, f), t, coefficients)


def _by_site(past: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(past.transpose(2, 1, 0))
