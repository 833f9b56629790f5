"""Summaries of a source estimate: peaks, waveforms, regions and smoothed maps."""

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree


def find_peaks(
    amplitudes: np.ndarray, positions: np.ndarray, distance: float, most: int
) -> np.ndarray:
    """Sources with no stronger one within `distance`, the strongest first."""
    order = np.argsort(-amplitudes, kind="stable")[: np.count_nonzero(amplitudes)]
    if not len(order):
        return order
    pairs = KDTree(positions[order]).query_pairs(distance, output_type="ndarray")
    return np.delete(order, pairs[:, 1])[:most]


def signed_waveforms(moments: np.ndarray) -> np.ndarray:
    """Each source's moment along its main direction, signed so that its extreme is positive."""
    directions = np.linalg.eigh(moments @ moments.swapaxes(1, 2))[1][..., -1]
    waveforms = np.einsum("so,sot->st", directions, moments)
    extremes = np.take_along_axis(waveforms, np.abs(waveforms).argmax(axis=1)[:, None], axis=1)
    return waveforms * np.sign(extremes)


def region_sums(values: np.ndarray, regions: np.ndarray, n_regions: int) -> np.ndarray:
    """Sums over the first axis, by region."""
    return np.tensordot(regions == np.arange(n_regions)[:, None], values, 1)


def gaussian_weights(targets: np.ndarray, positions: np.ndarray, width: float) -> sparse.csr_array:
    """Target × source weights of a Gaussian whose full width at half maximum is `width`."""
    near = KDTree(targets).sparse_distance_matrix(
        KDTree(positions), 1.25 * width, output_type="ndarray"
    )
    weights = 0.5 ** ((2 * near["v"] / width) ** 2)
    shape = (len(targets), len(positions))
    return sparse.csr_array((weights, (near["i"], near["j"])), shape=shape)
