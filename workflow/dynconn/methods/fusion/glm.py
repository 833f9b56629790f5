"""The EEG-informed GLM: band power as a regressor of BOLD (Goldman et al. 2002)."""

import numpy as np
from nilearn.glm import compute_contrast
from nilearn.glm.first_level import compute_regressor, run_glm
from scipy.signal import find_peaks
from scipy.stats import false_discovery_control, norm

from dynconn.methods.fusion.coupling import fill_gaps


def prominent_bins(spectrum: np.ndarray) -> slice:
    """The five bins around the most prominent peak of a mean spectrum."""
    peaks, shapes = find_peaks(spectrum, prominence=0)
    centre = peaks[shapes["prominences"].argmax()] if len(peaks) else spectrum.argmax()
    return slice(max(centre - 2, 0), centre + 3)


def power_regressor(runs: list[np.ndarray], tr: float | None) -> np.ndarray:
    """Each run's power at its good volumes (the others are NaN), through SPM's haemodynamic
    response. Without a repetition time it stays as it is."""
    parts = []
    for power in runs:
        course = fill_gaps(power) - np.nanmean(power)
        if tr:
            onsets = tr * np.arange(len(course))
            blocks = np.array([onsets, np.full(len(course), tr), course])
            course = compute_regressor(blocks, "spm", onsets + tr / 2, oversampling=16)[0][:, 0]
        parts.append(course[np.isfinite(power)] - course[np.isfinite(power)].mean())
    return np.concatenate(parts)


def informed_glm(bold: np.ndarray, regressor: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each source's z score under AR(1) noise, and its two-sided p-value adjusted for the false
    discovery rate (Benjamini and Hochberg 1995)."""
    z, adjusted, live = np.zeros(len(bold)), np.ones(len(bold)), bold.std(axis=1) > 0
    if regressor.std() > 0:
        design = np.column_stack([regressor / regressor.std(), np.ones(len(regressor))])
        labels, fits = run_glm(bold[live].T / bold.std(), design, noise_model="ar1")
        z[live] = compute_contrast(labels, fits, np.array([1, 0]), "t").z_score()
        adjusted[live] = false_discovery_control(2 * norm.sf(np.abs(z[live])))
    return z, adjusted
