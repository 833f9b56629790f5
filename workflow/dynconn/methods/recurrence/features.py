"""Describes each window by its power map and its network, relative to the subject's own."""

from collections.abc import Iterable

import numpy as np

from dynconn.methods.graphs.positive import flatten, lifted, logarithm, map_eigenvalues
from dynconn.methods.graphs.spectrum import descending_eigenpairs, numerical_rank
from dynconn.methods.recurrence.rhythms import Rhythms, power

N_COMPONENTS, N_FMRI_COMPONENTS = 8, 12
# In standard deviations, so that an artefact weighs no more than a rare window.
_FARTHEST = 3.0
# Shares of the mean eigenvalue. A few volumes say little about the weak components.
_RIDGE, _FMRI_RIDGE, _LOG_RIDGE = 0.02, 1.0, 0.3


def mean_shape(band: np.ndarray) -> np.ndarray:
    """The site × site covariance with trace 1, in which every window counts alike."""
    sizes = np.sqrt(np.maximum(power(band).sum(axis=1), 1e-30))
    joined = (band / sizes[:, None, None]).transpose(1, 0, 2).reshape(band.shape[1], -1)
    return (joined @ joined.conj().T).real / joined.shape[1]


def shared_components(subjects: Iterable[Rhythms]) -> list[np.ndarray]:
    """Component × site weights for each band: the leading principal components of all subjects."""
    totals, count = np.zeros((1, 1, 1)), 0
    for own in subjects:
        totals = totals + [mean_shape(band) for band in own]
        count = N_COMPONENTS if np.iscomplexobj(own[0]) else N_FMRI_COMPONENTS
    pairs = [descending_eigenpairs(total) for total in np.asarray(totals)]
    return [
        vectors[:, : min(count, numerical_rank(values))].T.astype(np.float32)
        for values, vectors in pairs
    ]


class Describer:
    """The features of one subject's windows, each standardised over those windows.

    Per band they are each site's log power, and the cross-spectrum of the shared components. That
    is whitened by the subject's usual one and scaled to trace 1. Its imaginary part holds what is
    coupled at a lag. For fMRI it is the matrix logarithm of their covariance.
    """

    def __init__(self, rhythms: Rhythms, components: list[np.ndarray]) -> None:
        ridge = _RIDGE if np.iscomplexobj(rhythms[0]) else _FMRI_RIDGE
        self._filters = [
            map_eigenvalues(mean_shape(own @ band), lambda v: lifted(v, ridge) ** -0.5) @ own
            for band, own in zip(rhythms, components, strict=True)
        ]

    def __call__(self, rhythms: Rhythms) -> np.ndarray:
        parts = []
        for band, weights in zip(rhythms, self._filters, strict=True):
            parts.append(np.log(np.maximum(power(band), 1e-30)))
            parts.append(_network(weights.astype(band.dtype) @ band))
        features = np.concatenate(parts, axis=1, dtype=np.float32)
        return _standardised(_standardised(features).clip(-_FARTHEST, _FARTHEST))


def _network(components: np.ndarray) -> np.ndarray:
    products = components @ components.conj().mT
    products /= np.maximum(np.einsum("wcc->w", products).real, 1e-30)[:, None, None]
    if not np.iscomplexobj(products):
        return flatten(logarithm(products, _LOG_RIDGE))
    upper = np.triu(np.ones(products.shape[1:], bool))
    return np.where(upper, products.real, products.imag).reshape(len(products), -1)


def _standardised(features: np.ndarray) -> np.ndarray:
    centred = features - features.mean(axis=0)
    spread = np.sqrt(np.einsum("wf,wf->f", centred, centred) / len(centred))
    return centred / np.where(spread > 1e-4, spread, np.inf).astype(np.float32)
