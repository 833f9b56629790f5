"""Decides which EEG rhythms and fMRI networks are one source, and starts the coupled fit."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import nnls
from scipy.spatial import KDTree

from dynconn.methods.fusion.coupled import separate_maps
from dynconn.methods.fusion.model import Atoms, FusionData
from dynconn.methods.fusion.networks import Networks
from dynconn.methods.fusion.rhythms import Rhythms, unit_columns
from dynconn.methods.permutation import tail_probability

_N_PLACES = 400
_PRICE = 0.3
Pair = tuple[int, int]
"""The number of a rhythm and that of a network."""


class Agreement(NamedTuple):
    """Rhythm × network arrays."""

    concordance: np.ndarray
    """Over channels, between a rhythm's topography and a network's map seen through the gain."""
    chance: np.ndarray
    """The share of places on the cortex from which the map would agree as well; NaN if untried."""


def agreement(
    data: FusionData, rhythms: Rhythms, networks: Networks, least: float = -np.inf
) -> Agreement:
    """Chance is worked out only for networks that reach the concordance `least` with a rhythm."""
    # Squared, since the many sources that follow a network faintly would drown its core.
    cores = networks.maps**2
    concordance = concordances(rhythms.topographies, data.gain @ cores)
    chance = np.full(concordance.shape, np.nan)
    for network in np.flatnonzero(concordance.max(axis=0) >= least):
        moved = _moved(cores[:, network], data.positions) @ data.gain.T
        for rhythm, null in enumerate(concordances(rhythms.topographies, moved.T)):
            chance[rhythm, network] = tail_probability(concordance[rhythm, network], null)
    return Agreement(concordance, chance)


def best_pairs(concordance: np.ndarray, allowed: np.ndarray) -> list[Pair]:
    """Allowed pairs, best first, in which no rhythm or network occurs twice."""
    pairs: list[Pair] = []
    for rhythm, network in np.argwhere(allowed)[np.argsort(-concordance[allowed])].tolist():
        if all(rhythm != taken[0] and network != taken[1] for taken in pairs):
            pairs.append((rhythm, network))
    return pairs


def starting_atoms(
    data: FusionData, rhythms: Rhythms, networks: Networks, pairs: list[Pair]
) -> Atoms:
    """A common atom per pair, then the rhythms and the networks that are left."""
    n_rhythms, n_networks = rhythms.spectra.shape[1], networks.maps.shape[1]
    eeg = [each for each in range(n_rhythms) if each not in {pair[0] for pair in pairs}]
    fmri = [each for each in range(n_networks) if each not in {pair[1] for pair in pairs}]
    kinds = ("common",) * len(pairs) + ("eeg",) * len(eeg) + ("fmri",) * len(fmri)
    # The index −1 picks the column of zeros that `_pick` appends.
    of_rhythm = [pair[0] for pair in pairs] + eeg + [-1] * len(fmri)
    of_network = [pair[1] for pair in pairs] + [-1] * len(eeg) + fmri
    maps = _pick(networks.maps, of_network)
    taken = maps[:, : len(pairs)].sum(axis=1) > 0
    # Focal rhythms choose first, or a widespread background would take their ground.
    breadths = rhythms.topographies.sum(axis=0)
    for atom, rhythm in sorted(enumerate(eeg, len(pairs)), key=lambda each: breadths[each[1]]):
        maps[:, atom] = _first_guess(data, rhythms.topographies[:, rhythm], taken)
        taken = taken | (maps[:, atom] > 0)
    return Atoms(
        kinds,
        unit_columns(separate_maps(maps.T, kinds, np.ones(len(kinds))).T),
        _pick(rhythms.spectra, of_rhythm),
        _pick(rhythms.courses, of_rhythm),
        _pick(networks.courses, of_network),
    )


def _pick(factor: np.ndarray, columns: list[int]) -> np.ndarray:
    return np.pad(factor, ((0, 0), (0, 1)))[:, columns]


def _first_guess(data: FusionData, topography: np.ndarray, taken: np.ndarray) -> np.ndarray:
    """Non-negative least squares on small patches of the sources that are not taken."""
    links = abs(data.laplacian)
    step = sparse.diags_array(~taken / np.maximum(links.sum(axis=1), 1e-12)) @ links
    fields = data.gain @ step @ step @ step
    norms = np.linalg.norm(fields, axis=0)
    # The last row is a small price on the weights' sum, so that few patches beat many.
    system = np.vstack([unit_columns(fields), np.full(len(norms), _PRICE)])
    weights = nnls(system, np.append(topography, 0), maxiter=30 * len(norms))[0]
    return step @ (step @ (step @ (weights / np.where(norms > 0, norms, np.inf))))


def _moved(weights: np.ndarray, positions: np.ndarray) -> sparse.csr_array:
    """Place × source: the map's weights, laid from the largest down around each of many places."""
    falling = np.sort(weights[weights > 0])[::-1]
    places = positions[np.linspace(0, len(positions) - 1, _N_PLACES).astype(int)]
    around = KDTree(positions).query(places, max(len(falling), 1))[1].reshape(_N_PLACES, -1)
    rows = np.arange(_N_PLACES + 1) * len(falling)
    entries = (np.tile(falling, _N_PLACES), around[:, : len(falling)].ravel(), rows)
    return sparse.csr_array(entries, shape=(_N_PLACES, len(positions)))


def concordances(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Lin's (1989) concordance of each column of one with each of the other, at unit norm.

    Unlike a correlation, it is low between a flat topography and a focal one with the same peak.
    """
    first, second = unit_columns(first), unit_columns(second)
    baseline = len(first) * np.outer(first.mean(axis=0), second.mean(axis=0))
    return (first.T @ second - baseline) / np.maximum(1 - baseline, 1e-12)
