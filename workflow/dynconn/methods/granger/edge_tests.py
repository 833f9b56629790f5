"""F-tests that a source's lags add nothing to the prediction of a target."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc

from dynconn.methods.granger.bias import Bias, estimate_bias
from dynconn.methods.granger.lagged import Lagged
from dynconn.methods.granger.model import steadied
from dynconn.methods.granger.nuisance import Nuisance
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
    freedom: int


class _Target(NamedTuple):
    own: np.ndarray
    present: np.ndarray
    beyond: float = 0.0
    own_bias: np.ndarray | None = None
    """By lag: the expected product of its own past with its innovations."""
    source_bias: np.ndarray | float = 0.0
    """Source × lag: the same for each source's past."""
    inflation: np.ndarray | None = None

    def biased(self, site: int, products: np.ndarray, inflation: np.ndarray) -> "_Target":
        return _Target(
            self.own, self.present, self.beyond, products[:, site], products.T, inflation
        )


def pairwise_tests(
    data: Lagged, sources: Lagged | None = None, nuisance: Nuisance | None = None
) -> EdgeTests:
    """Granger's (1969) test of each pair alone. The sources are the targets unless given."""
    if sources and nuisance:
        raise ValueError("Nuisance terms can be allowed for only among the targets themselves.")
    data, bias, n_terms = _without(data, nuisance)
    past = _by_site((sources or data).centred().past)
    grams, freedom = past @ past.transpose(0, 2, 1), data.n_rows - 2 * data.n_lags - n_terms
    tests = []
    for site in range(data.n_sites):
        target = _Target(data.past[..., site], data.present[:, site])
        if bias is not None:
            target = target.biased(site, bias.products(site), bias.inflation(site))
        tests.append(_test(past, grams, target, 0.0, freedom))
    return _gathered(tests, data.n_lags, freedom)


def conditional_tests(data: Lagged, nuisance: Nuisance | None = None) -> EdgeTests:
    """Each source's test given the past of all other sites, however many there are.

    This is the Wald test of a linear mixed model (Kang et al. 2010): the target's and the source's
    lags are fixed effects, and the others are Gaussian, with the ridge penalty of greatest
    likelihood. The source is counted among the others too, which adds exactly I / nλ to the
    covariance of its coefficients; taking that off again spares a decomposition per source.
    """
    data, bias, n_terms = _without(data, nuisance)
    turned, sites = rotated(data), np.arange(data.n_sites)
    past = _by_site(turned.data.past)
    freedom = data.n_rows - 2 * data.n_lags - n_terms
    penalties = PENALTIES[turned.deviances(sites, n_terms).argmin(axis=0)]
    tests = {}
    for penalty in np.unique(penalties):
        root = np.sqrt(turned.weights(np.array([penalty]))[0])
        weighted = past * root
        grams = weighted @ weighted.transpose(0, 2, 1)
        for site in np.flatnonzero(penalties == penalty).tolist():
            present = turned.data.present[:, site] * root
            target = _Target(weighted[site].T, present, turned.beyond[site])
            if bias is not None:
                left = turned.beyond_cross_terms(bias.products(site), penalty)
                target = target.biased(site, left, bias.inflation(site))
            tests[site] = _test(weighted, grams, target, 1 / (data.n_rows * penalty), freedom)
    return _gathered([tests[site] for site in sorted(tests)], data.n_lags, freedom)


def _without(data: Lagged, nuisance: Nuisance | None) -> tuple[Lagged, Bias | None, int]:
    """The data without the nuisance terms or else the mean, their bias, and the terms' number."""
    if nuisance is None:
        return data.centred(), None, 1
    left = nuisance.removed_from(data)
    return left, estimate_bias(left, nuisance), nuisance.n_terms


def _test(
    sources: np.ndarray, grams: np.ndarray, target: _Target, prior: float, freedom: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Every source's F, t and coefficients for one target, once its own past is projected out."""
    own, present, beyond, own_bias, source_bias, inflation = target
    n_lags = own.shape[1]
    basis, triangle = np.linalg.qr(own)
    left = present - basis @ (basis.T @ present)
    if own_bias is not None:
        left += basis @ np.linalg.lstsq(triangle.T, own_bias)[0]
    shared = (sources.reshape(-1, len(present)) @ basis).reshape(len(sources), n_lags, -1)
    fresh = steadied(grams * (1 + 1e-12)) - shared @ shared.transpose(0, 2, 1)
    inverse, products = np.linalg.inv(fresh), sources @ left - source_bias
    coefficients = (inverse @ products[..., None])[..., 0]
    noise = (beyond + left @ left - (coefficients * products).sum(axis=1)).clip(1e-30) / freedom
    covariance = (inverse - prior * np.eye(n_lags)) * noise[:, None, None]
    if inflation is not None:
        root = np.linalg.inv(np.linalg.cholesky(fresh))
        extra = root.transpose(0, 2, 1) @ (inflation - np.eye(n_lags)) @ root
        covariance += extra * noise[:, None, None]
    wald = (coefficients * np.linalg.solve(covariance, coefficients[..., None])[..., 0]).sum(axis=1)
    t = coefficients.sum(axis=1) / np.sqrt(covariance.sum(axis=(1, 2)).clip(1e-300))
    return wald.clip(0) / n_lags, t, coefficients.T


def _gathered(tests: Sequence[tuple[np.ndarray, ...]], n_lags: int, freedom: int) -> EdgeTests:
    f, t, coefficients = (np.stack(part, axis=-1) for part in zip(*tests, strict=True))
    return EdgeTests(f, fdtrc(n_lags, freedom, f), t, coefficients, freedom)


def _by_site(past: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(past.transpose(2, 1, 0))
