"""The autoregressive model that every method estimates."""

from dataclasses import dataclass, replace

import numpy as np

from dynconn.methods.granger.lagged import Lagged


@dataclass(frozen=True)
class Autoregression:
    """x_t[target] = Σ A[lag, source, target] x_{t−lag}[source] + intercept.

    A[lag] is held as diag(own[lag]) + senders[lag] @ receivers, so that thousands of sites need no
    site × site matrix.
    """

    own: np.ndarray
    """Lag × site."""
    senders: np.ndarray
    """Lag × source × factor."""
    receivers: np.ndarray
    """Factor × target."""
    intercept: np.ndarray | float = 0.0

    def coefficients(self) -> np.ndarray:
        """A, as lag × source × target."""
        tensor, sites = self.senders @ self.receivers, np.arange(self.own.shape[1])
        tensor[:, sites, sites] += self.own
        return tensor

    def predict(self, past: np.ndarray) -> np.ndarray:
        factors = np.tensordot(past, self.senders, axes=2)
        return own_prediction(past, self.own) + factors @ self.receivers + self.intercept

    def errors(self, data: Lagged) -> np.ndarray:
        """Each row's squared prediction error, averaged over the sites."""
        return ((data.present - self.predict(data.past)) ** 2).mean(axis=1)

    def through_means(self, data: Lagged) -> "Autoregression":
        """A model that was fitted to `data.centred()`, with the intercept for `data`."""
        predicted = self.predict(data.past.mean(axis=0, keepdims=True))[0]
        return replace(self, intercept=data.present.mean(axis=0) - predicted)

    def between_regions(self, regions: np.ndarray) -> np.ndarray:
        """Lag × source × target: coefficients summed over the source's sites, and averaged over
        the target's. That is how far the target's mean moves when all of the source rises by one.
        """
        means = region_means(regions)
        members = (means > 0).T.astype(float)
        summed, each = members @ self.senders @ (self.receivers @ means), np.arange(len(members))
        summed[:, each, each] += self.own @ means
        return summed

    def strengths(self) -> tuple[np.ndarray, np.ndarray]:
        """The norm of the coefficients from each site to all others, and from all others to it."""
        to_itself = (np.einsum("lsf,fs->ls", self.senders, self.receivers) ** 2).sum(axis=0)
        sent = ((self.senders @ (self.receivers @ self.receivers.T)) * self.senders).sum(
            axis=(0, 2)
        )
        overlaps = np.tensordot(self.senders, self.senders, axes=([0, 1], [0, 1]))
        received = ((overlaps @ self.receivers) * self.receivers).sum(axis=0)
        return np.sqrt((sent - to_itself).clip(0)), np.sqrt((received - to_itself).clip(0))


class OwnPast:
    """Least squares of each site on its own first `n_lags` lags, for any response."""

    def __init__(self, past: np.ndarray, n_lags: int | None = None) -> None:
        self._past = np.ascontiguousarray(past[:, :n_lags].transpose(2, 1, 0))
        self._n_unused = past.shape[1] - self._past.shape[1]
        self._inverse = np.linalg.inv(steadied(self._past @ self._past.transpose(0, 2, 1)))

    def fit(self, response: np.ndarray) -> np.ndarray:
        """Lag × site coefficients for a row × site response."""
        used = (self._inverse @ (self._past @ response.T[:, :, None]))[:, :, 0].T
        return np.pad(used, [(0, self._n_unused), (0, 0)])


def fit_own_past(data: Lagged) -> Autoregression:
    """The model with no cross-terms, against which the others are measured."""
    centred = data.centred()
    own = OwnPast(centred.past).fit(centred.present)
    nothing = np.zeros((data.n_lags, data.n_sites, 0)), np.zeros((0, data.n_sites))
    return Autoregression(own, *nothing).through_means(data)


def own_prediction(past: np.ndarray, own: np.ndarray) -> np.ndarray:
    return np.einsum("nls,ls->ns", past, own)


def region_means(regions: np.ndarray) -> np.ndarray:
    """Site × region weights that average each region. `regions` numbers each site's from 0."""
    members = np.equal.outer(regions, np.arange(regions.max() + 1))
    return members / members.sum(axis=0)


def steadied(grams: np.ndarray) -> np.ndarray:
    """Gram matrices that can be inverted even where one lag repeats another."""
    sizes = np.trace(grams, axis1=-2, axis2=-1)[..., None, None]
    return grams + (1e-13 * np.abs(sizes) + 1e-30) * np.eye(grams.shape[-1])


def edge_weights(coefficients: np.ndarray) -> np.ndarray:
    """Source × target: the norm of the coefficients over the lags."""
    return np.linalg.norm(coefficients, axis=0)
