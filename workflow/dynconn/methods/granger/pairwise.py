"""What the pairwise test can predict: each site from its own past and that of one region."""

import numpy as np

from dynconn.methods.granger.edge_tests import pairwise_tests
from dynconn.methods.granger.lagged import Lagged
from dynconn.methods.granger.model import Autoregression, OwnPast, region_means


def fit_best_pairs(data: Lagged, regions: np.ndarray) -> Autoregression:
    """For each site, the bivariate model with the other region whose mean has the largest F."""
    means, centred, sites = region_means(regions), data.centred(), np.arange(data.n_sites)
    sources = centred.mixed(means)
    tests = pairwise_tests(centred, sources)
    best = np.where(means.T > 0, -1, tests.f).argmax(axis=0)
    n_lags, n_regions = data.n_lags, means.shape[1]
    receivers = np.zeros((n_lags, n_regions, data.n_sites))
    receivers[:, best, sites] = tests.coefficients[:, best, sites]
    own = OwnPast(centred.past).fit(centred.present - np.tensordot(sources.past, receivers, 2))
    senders = np.kron(np.eye(n_lags), means).reshape(n_lags, data.n_sites, -1)
    return Autoregression(own, senders, receivers.reshape(-1, data.n_sites)).through_means(data)
