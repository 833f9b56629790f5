"""How close an estimate comes to planted sources."""

from typing import Any

import numpy as np
from scipy import linalg
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist


def independent_sources(waveforms: np.ndarray, count: int) -> np.ndarray:
    """The strongest row, then the strongest once that one's time course is removed, and so on."""
    return linalg.qr(waveforms.T, mode="r", pivoting=True)[1][:count]


def match_peaks(planted: np.ndarray, peaks: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each planted position, its peak among the strongest as many, and the distance to it.

    Peaks are shared out one to one. Where there are too few, the rest take their nearest.
    """
    distances = cdist(planted, peaks[: len(planted)])
    matched = distances.argmin(axis=1)
    served, partners = linear_sum_assignment(distances)
    matched[served] = partners
    return matched, distances[np.arange(len(planted)), matched]


def support_f1(amplitudes: np.ndarray, planted: np.ndarray) -> float:
    """F1 of the sources above 1% of the mean energy (Montoya Martínez 2014, section 4.5)."""
    found = amplitudes**2 > 0.01 * np.mean(amplitudes**2)
    return float(2 * found[planted].sum() / (found.sum() + len(planted)))


def waveform_correlations(planted: np.ndarray, found: np.ndarray) -> np.ndarray:
    """|r| of each pair of rows."""
    return np.abs(np.corrcoef(planted, found).diagonal(len(planted)))


def planted_during(truth: dict[str, Any], times: np.ndarray) -> dict[str, list[dict[str, Any]]]:
    """By condition, those of a simulation's dipoles that peak within the located `times`."""
    return {
        condition: [
            dipole
            for dipole in own
            if times[0] <= truth["times"][np.abs(dipole["waveform"]).argmax()] <= times[-1]
        ]
        for condition, own in truth.get("dipoles", {}).items()
    }
