"""The bias that nuisance terms give a lagged regression, and the cost of taking it off.

Projecting the terms out mixes each innovation into the rows around it, whose past has already
responded to it. As in any autoregression with fixed effects, past and innovation then correlate.
Their expected product follows from each site's impulse response where no site drives another.
"""

from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from dynconn.methods.granger.lagged import Lagged
from dynconn.methods.granger.model import own_prediction, steadied
from dynconn.methods.granger.nuisance import Nuisance

# Near a unit root the rounds do not settle, and further ones add only noise.
_ROUNDS = 4
# Here the first-order variance of that many rounds peaks; its fall beyond is an artefact.
_LARGEST_SHARE = 0.8


@dataclass(frozen=True)
class Bias:
    leaks: np.ndarray
    """Lag × site: the expected product of a site's past with its innovations, per unit variance."""
    covariance: np.ndarray
    """Site × site, of the innovations."""
    doubt: np.ndarray
    """Site × lag × lag: the variance that the error of `leaks` adds to whitened coefficients."""

    def products(self, target: int) -> np.ndarray:
        """Lag × source: the expected product of each past with the target's innovations."""
        return self.leaks * self.covariance[target]

    def inflation(self, target: int) -> np.ndarray:
        """Source × lag × lag: the covariance of whitened coefficients once the bias is off.

        It is exact to first order for two sites with like dynamics, and an approximation beyond.
        """
        variances = np.diag(self.covariance)
        shared = self.covariance[target] ** 2 / (variances * variances[target]).clip(1e-300)
        return np.eye(len(self.leaks)) + shared[:, None, None] * (self.doubt + self.doubt[target])


def estimate_bias(left: Lagged, nuisance: Nuisance) -> Bias:
    """From data out of which the nuisance terms were projected."""
    past = np.ascontiguousarray(left.past.transpose(2, 1, 0))
    grams = steadied(past @ past.transpose(0, 2, 1))
    products = np.einsum("sln,ns->ls", past, left.present)
    freedom, lags = left.n_rows - nuisance.n_terms - left.n_lags, np.arange(1, left.n_lags + 1)
    impulses = np.tile(np.eye(1, len(nuisance.mixing)), (left.n_sites, 1))
    own_bias = np.zeros_like(products)
    # The responses come from each site's own coefficients, which carry the same bias.
    for _ in range(_ROUNDS):
        own = _stable(np.linalg.solve(grams, (products - own_bias).T[..., None])[..., 0].T)
        innovations = left.present - own_prediction(left.past, own)
        variances, responses = (innovations**2).sum(axis=0) / freedom, _driven(own, impulses)
        leaks = -_mixed(responses, nuisance.mixing, lags)
        own_bias = leaks * variances
    # A response's derivative by a coefficient is the response to itself, later by that lag.
    slopes = _mixed(_driven(own, responses), nuisance.mixing, np.arange(1, 2 * left.n_lags + 1))
    slopes = (slopes * variances).T[:, lags[:, None] + lags - 1]
    return Bias(leaks, innovations.T @ innovations / freedom, _doubt(grams, slopes))


def _doubt(grams: np.ndarray, slopes: np.ndarray) -> np.ndarray:
    """Each round hands a share of the own coefficients' error on to the next, and to the leaks."""
    root = np.linalg.inv(np.linalg.cholesky(grams))
    shares, axes = np.linalg.eigh(root @ slopes @ root.transpose(0, 2, 1))
    shares = shares.clip(0, _LARGEST_SHARE)
    gains = sum(shares**power for power in range(1, _ROUNDS + 1))
    added = (1 - shares) * gains * (1 + gains)
    return (axes * added[:, None]) @ axes.transpose(0, 2, 1)


def _driven(own: np.ndarray, inputs: np.ndarray) -> np.ndarray:
    """Site × time: each site's input, passed through its own autoregression."""
    pairs = zip(own.T, inputs, strict=True)
    return np.array([lfilter([1], np.r_[1, -each], course) for each, course in pairs])


def _mixed(responses: np.ndarray, mixing: np.ndarray, delays: np.ndarray) -> np.ndarray:
    """Delay × site: the trace of the projection times the delayed response."""
    return np.array([responses[:, :-delay] @ mixing[delay:] for delay in delays])


def _stable(own: np.ndarray) -> np.ndarray:
    """Lag × site coefficients, damped where their impulse response would grow."""
    n_lags, n_sites = own.shape
    companions = np.tile(np.eye(n_lags, k=-1), (n_sites, 1, 1))
    companions[:, 0] = own.T
    radii = np.abs(np.linalg.eigvals(companions)).max(axis=1).clip(1)
    return own / radii ** np.arange(1, n_lags + 1)[:, None]
