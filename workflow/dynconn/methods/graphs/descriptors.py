"""What the graph distances compare: … × node × node in, … × feature out."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from dynconn.methods.graphs.networks import edge_weights, laplacian
from dynconn.methods.graphs.spectrum import characteristic_response, scaled_band

# Below this share of the largest weight, a determinant cannot tell an edge from none.
_NEGLIGIBLE = 1e-10
_HIGH_SPATIAL_FREQUENCIES = (0.0, 0.5)


def laplacian_spectrum(networks: np.ndarray) -> np.ndarray:
    return np.linalg.eigvalsh(laplacian(networks))


def laplacian_response(networks: np.ndarray) -> np.ndarray:
    """The CRV of the upper half of the Laplacian's spectrum."""
    band = scaled_band(_HIGH_SPATIAL_FREQUENCIES, networks.shape[-1])
    return characteristic_response(laplacian(networks), band)


def log_spanning_trees(networks: np.ndarray) -> np.ndarray:
    """The logarithm of the weighted number of spanning trees, by Kirchhoff's theorem.

    A disconnected graph has none, so its forests of one tree per component are counted instead.
    """
    weights = edge_weights(networks).reshape(-1, *networks.shape[-2:])
    weights[weights < _NEGLIGIBLE * weights.max(axis=(1, 2), keepdims=True)] = 0
    minors = laplacian(weights)
    for minor, graph in zip(minors, weights, strict=True):
        _, components = connected_components(graph > 0, directed=False)
        roots = np.unique(components, return_index=True)[1]
        minor[roots], minor[:, roots] = 0, 0
        minor[roots, roots] = 1
    return np.linalg.slogdet(minors).logabsdet.reshape(*networks.shape[:-2], 1)


def node_features(networks: np.ndarray) -> np.ndarray:
    """… × 3 × node: mean weight, clustering (Onnela et al. 2005), the neighbours' mean weight."""
    weights = edge_weights(networks)
    strength, degree = weights.sum(axis=-1), (weights > 0).sum(axis=-1)
    largest = weights.max(axis=(-2, -1), keepdims=True)
    roots = np.cbrt(weights / np.where(largest > 0, largest, 1))
    clustering = (roots @ roots * roots).sum(axis=-1) / np.maximum(degree * (degree - 1), 1)
    mean_weight = strength / (networks.shape[-1] - 1)
    around = (weights * mean_weight[..., None, :]).sum(axis=-1) / np.where(degree, strength, 1)
    return np.stack([mean_weight, clustering, around], axis=-2)


def feature_summary(networks: np.ndarray) -> np.ndarray:
    """The mean and the standard deviation over nodes of each of the `node_features`."""
    features = node_features(networks)
    return np.concatenate([features.mean(axis=-1), features.std(axis=-1)], axis=-1)
