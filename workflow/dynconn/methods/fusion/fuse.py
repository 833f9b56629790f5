"""The whole method: orders, pairing, penalties, the coupled fit, restarts and rival pairings."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from dynconn.methods.fusion.bic import bic, search_penalties
from dynconn.methods.fusion.coupled import fit_coupled
from dynconn.methods.fusion.likeness import SAME_ATOM, likeness, signatures
from dynconn.methods.fusion.model import Fit, FusionData
from dynconn.methods.fusion.networks import Networks, find_networks
from dynconn.methods.fusion.orders import Order, choose_networks, choose_rhythms
from dynconn.methods.fusion.pairing import Agreement, Pair, agreement, best_pairs, starting_atoms
from dynconn.methods.fusion.rhythms import Rhythms, find_rhythms

_N_RIVALS = 2


@dataclass(frozen=True)
class Choices:
    """What is None, or missing from `penalties`, is chosen from the data."""

    eeg_atoms: int | None = None
    fmri_atoms: int | None = None
    common_atoms: int | None = None
    max_atoms: int = 6
    min_agreement: float = 0.5
    max_chance: float = 0.05
    penalties: Mapping[str, float] = field(default_factory=lambda: {"fmri_weight": 1.0})
    restarts: int = 20


class Fusion(NamedTuple):
    fit: Fit
    stability: np.ndarray
    """Per atom, the share of restarts that found it; NaN without restarts."""
    rhythms: Rhythms
    networks: Networks
    agreement: Agreement
    pairs: list[Pair]
    """Those behind the common atoms, in their order."""
    orders: list[Order]
    searched: list[tuple[Fit, float]]
    """The fits under each set of penalties, with their BIC."""


def fuse(data: FusionData, rng: np.random.Generator, choices: Choices | None = None) -> Fusion:
    """Find the atoms that EEG and BOLD share, and those that only one of them sees.

    The objective has many near-equal minima, so the fit starts from separate decompositions, whose
    atoms are paired where their maps agree through the lead field.
    """
    choices = choices or Choices()
    most = min(choices.max_atoms, *data.spectrum.shape)
    rhythms, eeg_orders = choose_rhythms(data.spectrum, choices.eeg_atoms, most, rng)
    networks, fmri_orders = choose_networks(data.bold, choices.fmri_atoms, most, rng)
    least = choices.common_atoms or 0
    if rhythms.spectra.shape[1] < least:
        rhythms, eeg_orders = choose_rhythms(data.spectrum, least, most, rng)
    if networks.maps.shape[1] < least:
        networks, fmri_orders = choose_networks(data.bold, least, most, rng)
    agreed = agreement(data, rhythms, networks)
    pairs = _pairs(agreed, choices)
    start = starting_atoms(data, rhythms, networks, pairs)
    searched = search_penalties(data, start, choices.penalties)
    fit, orders = searched[0][0], eeg_orders + fmri_orders
    stability = _stability(data, fit, choices, rng)
    return Fusion(fit, stability, rhythms, networks, agreed, pairs, orders, searched)


def rival_fits(data: FusionData, fusion: Fusion) -> dict[Pair, tuple[Fit, float]]:
    """The fit and its BIC if one of the next best pairs is made common, in place of any that it
    clashes with."""
    concordance, rivals = fusion.agreement.concordance, {}
    ranked = sorted(np.ndindex(concordance.shape), key=lambda pair: -concordance[pair])
    for rhythm, network in [pair for pair in ranked if pair not in fusion.pairs][:_N_RIVALS]:
        pairs = [pair for pair in fusion.pairs if pair[0] != rhythm and pair[1] != network]
        start = starting_atoms(data, fusion.rhythms, fusion.networks, [(rhythm, network), *pairs])
        fit = fit_coupled(data, start, fusion.fit.penalties)
        rivals[rhythm, network] = fit, bic(data, fit)
    return rivals


def _pairs(agreed: Agreement, choices: Choices) -> list[Pair]:
    if choices.common_atoms is not None:
        everything = np.ones(agreed.concordance.shape, bool)
        return best_pairs(agreed.concordance, everything)[: choices.common_atoms]
    allowed = (agreed.concordance >= choices.min_agreement) & (agreed.chance <= choices.max_chance)
    return best_pairs(agreed.concordance, allowed)


def _stability(
    data: FusionData, fit: Fit, choices: Choices, rng: np.random.Generator
) -> np.ndarray:
    """A restart leaves out some volumes, starts at random and pairs afresh. It keeps the orders
    and the penalties."""
    own, found = signatures(fit.atoms, data.positions), []
    for _ in range(choices.restarts):
        sample = data.at_volumes(_most_volumes(data.bold.shape[1], rng))
        rhythms = find_rhythms(sample.spectrum, fit.atoms.in_eeg.sum(), rng, n_starts=2)
        networks = find_networks(sample.bold, fit.atoms.in_bold.sum(), rng, n_starts=5)
        pairs = _pairs(agreement(sample, rhythms, networks, choices.min_agreement), choices)
        again = fit_coupled(sample, starting_atoms(sample, rhythms, networks, pairs), fit.penalties)
        others = signatures(again.atoms, data.positions)
        found.append(likeness(own, others).max(axis=1) >= SAME_ATOM)
    return np.mean(found, axis=0) if found else np.full(len(own), np.nan)


def _most_volumes(n_volumes: int, rng: np.random.Generator) -> np.ndarray:
    """Three quarters of them, in blocks, since neighbouring volumes are alike."""
    blocks = np.array_split(np.roll(np.arange(n_volumes), rng.integers(n_volumes)), 12)
    return np.concatenate([blocks[number] for number in rng.permutation(12)[:9]])
