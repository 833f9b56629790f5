"""How many atoms each modality has, from explained variance and core consistency."""

from typing import NamedTuple

import numpy as np

from dynconn.methods.fusion.networks import Networks, find_networks
from dynconn.methods.fusion.pairing import concordances
from dynconn.methods.fusion.rhythms import Rhythms, core_consistency, find_rhythms

LEAST_CONSISTENCY = 0.9
LEAST_EEG_GAIN = 0.15
"""The share of what is still unexplained that a further rhythm must explain."""
LEAST_FMRI_GAIN = 0.2
"""What a further network must explain, as a share of what the first one does."""
SAME_TOPOGRAPHY = 0.9
"""The concordance from which two rhythms count as coming from one place."""
_EEG_STARTS, _FMRI_STARTS = 3, 10


class Order(NamedTuple):
    modality: str
    n_atoms: int
    explained: float
    core_consistency: float
    chosen: bool
    split: bool = False
    """Whether two of the atoms are parts of one rhythm."""


def choose_rhythms(
    spectrum: np.ndarray, n_atoms: int | None, most: int, rng: np.random.Generator
) -> tuple[Rhythms, list[Order]]:
    """Add atoms until one explains too little, spoils the core consistency or splits a rhythm."""
    fits: list[Rhythms] = []
    for order in [n_atoms] if n_atoms else range(1, most + 1):
        fits.append(fit := find_rhythms(spectrum, order, rng, _EEG_STARTS))
        if len(fits) > 1 and not (
            fit.explained - fits[-2].explained > LEAST_EEG_GAIN * (1 - fits[-2].explained) + 1e-4
            and core_consistency(spectrum, fit) >= LEAST_CONSISTENCY
            and not splits_a_rhythm(fit)
        ):
            break
        chosen = fit
    return chosen, [
        Order(
            "eeg",
            fit.spectra.shape[1],
            fit.explained,
            core_consistency(spectrum, fit),
            fit is chosen,
            splits_a_rhythm(fit),
        )
        for fit in fits
    ]


def splits_a_rhythm(rhythms: Rhythms) -> bool:
    """Whether two atoms have one topography, and peaks that touch at half their height.

    A rhythm that wavers in frequency fits better as two atoms. Core consistency can miss that,
    and the pairing, which sees only topographies, could not tell the rhythm from its remnant.
    """
    alike = concordances(rhythms.topographies, rhythms.topographies) >= SAME_TOPOGRAPHY
    peaks, high = rhythms.spectra.argmax(axis=0), rhythms.spectra >= rhythms.spectra.max(axis=0) / 2
    return any(
        high[peaks[pair].min() : peaks[pair].max() + 1, pair].any(axis=1).all()
        for pair in np.argwhere(np.triu(alike, 1))
    )


def choose_networks(
    bold: np.ndarray, n_atoms: int | None, most: int, rng: np.random.Generator
) -> tuple[Networks, list[Order]]:
    """Add atoms until one explains little beside the first, or no more than noise would."""
    fits: list[Networks] = []
    floor = _noise_gain(bold)
    for order in [n_atoms] if n_atoms else range(1, most + 1):
        fits.append(fit := find_networks(bold, order, rng, _FMRI_STARTS))
        least = max(LEAST_FMRI_GAIN * fits[0].explained, floor)
        if len(fits) > 1 and fit.explained - fits[-2].explained < least:
            break
        chosen = fit
    return chosen, [
        Order("fmri", fit.maps.shape[1], fit.explained, np.nan, fit is chosen) for fit in fits
    ]


def _noise_gain(bold: np.ndarray) -> float:
    """The tenth principal component stands for noise. A map of one sign catches about half of
    such a component, so three quarters of it is out of a noise atom's reach."""
    variances = np.linalg.eigvalsh(bold.T @ bold)[::-1]
    return float(0.75 * variances[min(9, len(variances) // 2)] / variances.sum())
