"""Multivariate autoregression with a ridge penalty on the cross-terms only.

For each target, min ‖y − Z b − X u‖² + n λ ‖u‖², where Z is its own past and X that of all sites.
Shrinking b too would hand a site's own memory to its neighbours. With W = (I + XXᵀ / nλ)⁻¹, b is
the regression of y on Z weighted by W, so one decomposition of X serves all targets and penalties.
"""

from dataclasses import dataclass

import numpy as np

from dynconn.methods.granger.lagged import Lagged
from dynconn.methods.granger.model import Autoregression, own_prediction, steadied

PENALTIES = np.logspace(-4, 5, 28)
_MOST_SCORED_SITES = 128


@dataclass(frozen=True)
class Rotated:
    """Centred data whose rows are turned to the principal axes of the past."""

    data: Lagged
    variances: np.ndarray
    """The eigenvalues of XXᵀ / n."""
    beyond: np.ndarray
    """Each target's sum of squares that no past can reach."""
    n_rows: int

    def weights(self, penalties: np.ndarray) -> np.ndarray:
        """Penalty × axis: the eigenvalues of W."""
        return penalties[:, None] / (self.variances + penalties[:, None])

    def own_fits(self, penalties: np.ndarray, sites: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Penalty × lag × site coefficients b, and the penalty × site minima of the objective."""
        both = np.concatenate([self.data.past[..., sites], self.data.present[:, None, sites]], 1)
        both = np.ascontiguousarray(both.transpose(2, 1, 0))
        grams = np.array(
            [(both * row) @ both.transpose(0, 2, 1) for row in self.weights(penalties)]
        )
        own = np.linalg.solve(steadied(grams[..., :-1, :-1]), grams[..., :-1, -1:])[..., 0]
        minima = grams[..., -1, -1] - (own * grams[..., -1, :-1]).sum(axis=-1) + self.beyond[sites]
        return own.transpose(0, 2, 1), minima.clip(1e-12)

    def deviances(self, sites: np.ndarray, n_removed: int = 1) -> np.ndarray:
        """Penalty × site: −2 log likelihood, with u taken as Gaussian and integrated out.

        `n_removed` terms, the mean among them, were projected out of the rows.
        """
        spread = -np.log(self.weights(PENALTIES)).sum(axis=1, keepdims=True)
        return (self.n_rows - n_removed) * np.log(self.own_fits(PENALTIES, sites)[1]) + spread

    def beyond_cross_terms(self, products: np.ndarray, penalty: float) -> np.ndarray:
        """Xᵀ W v from the lag × site products Xᵀ v."""
        shares = np.tensordot(self.data.past, products, 2) / (self.variances + penalty)
        return products - np.tensordot(shares, self.data.past, 1) / self.n_rows

    def receivers(self, penalty: float, own: np.ndarray, sites: np.ndarray) -> np.ndarray:
        """Axis × site weights that give u when the rotated past is applied to them."""
        left = self.data.present[:, sites] - own_prediction(self.data.past[..., sites], own)
        return left / (self.n_rows * (self.variances + penalty))[:, None]


def rotated(data: Lagged) -> Rotated:
    centred = data.centred()
    past = centred.past.reshape(data.n_rows, -1)
    wide = past.shape[1] > data.n_rows
    squares, vectors = np.linalg.eigh(past @ past.T if wide else past.T @ past)
    kept = squares > 1e-12 * squares[-1]
    axes = vectors[:, kept] if wide else past @ (vectors[:, kept] / np.sqrt(squares[kept]))
    turned = Lagged((axes.T @ past).reshape(-1, *data.past.shape[1:]), axes.T @ centred.present)
    beyond = (centred.present**2).sum(axis=0) - (turned.present**2).sum(axis=0)
    return Rotated(turned, squares[kept] / data.n_rows, beyond.clip(0), data.n_rows)


def fit_ridge(data: Lagged, penalty: float) -> Autoregression:
    turned, sites = rotated(data), np.arange(data.n_sites)
    own = turned.own_fits(np.array([penalty]), sites)[0][0]
    senders = turned.data.past.transpose(1, 2, 0)
    return Autoregression(own, senders, turned.receivers(penalty, own, sites)).through_means(data)


def validation_errors(data: Lagged) -> np.ndarray:
    """For each of PENALTIES, the mean squared error on stretches of time left out in turn."""
    sites, total = _scored_sites(data), np.zeros(len(PENALTIES))
    for seen, unseen in data.folds():
        turned, past = rotated(seen), unseen.past - seen.past.mean(axis=0)
        present = (unseen.present - seen.present.mean(axis=0))[:, sites]
        factors = np.tensordot(past, turned.data.past, axes=([1, 2], [1, 2]))
        for index, own in enumerate(turned.own_fits(PENALTIES, sites)[0]):
            crossed = factors @ turned.receivers(PENALTIES[index], own, sites)
            total[index] += ((present - own_prediction(past[..., sites], own) - crossed) ** 2).sum()
    return total / (data.n_rows * len(sites))


def choose_penalty(data: Lagged) -> float:
    return float(PENALTIES[validation_errors(data).argmin()])


def bic(data: Lagged) -> float:
    """Per site and row. The likelihood pays for the cross-terms, and log n for each own lag."""
    deviance = rotated(data).deviances(_scored_sites(data)).mean(axis=1).min()
    return float(deviance + data.n_lags * np.log(data.n_rows)) / data.n_rows


def _scored_sites(data: Lagged) -> np.ndarray:
    # One penalty serves all targets, so a sample of them is enough to choose it.
    return np.arange(0, data.n_sites, -(-data.n_sites // _MOST_SCORED_SITES))
