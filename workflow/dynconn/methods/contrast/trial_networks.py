"""One network from a set of trials."""

import numpy as np

from dynconn.methods.graphs import networks
from dynconn.methods.graphs.networks import Band

PHASE_MEASURES = {"coherence": networks.coherence, "plv": networks.plv, "pli": networks.pli}
_AMPLITUDE_MEASURES = {
    "correlation": networks.correlation,
    "covariance": networks.covariance,
    "heat_kernel": networks.heat_kernel,
}
ALPHA = (8.0, 13.0)
_BATCH = 16


def mean_network(trials: np.ndarray, measure: str, sfreq: float, band: Band | None) -> np.ndarray:
    """The mean of the networks of trial × channel × time data.

    Each trial has one vote however large it is, and the chance level of a measure depends on the
    trials' length but not on their number.
    """
    batches = np.array_split(trials, -(-len(trials) // _BATCH))
    sums = [_networks(batch, measure, sfreq, band).sum(axis=0) for batch in batches]
    return np.sum(sums, axis=0) / len(trials)


def _networks(trials: np.ndarray, measure: str, sfreq: float, band: Band | None) -> np.ndarray:
    if measure in PHASE_MEASURES:
        return PHASE_MEASURES[measure](trials, sfreq, band or ALPHA)
    signals = networks.analytic_signal(trials, sfreq, band).real if band else trials
    return _AMPLITUDE_MEASURES[measure](signals)
