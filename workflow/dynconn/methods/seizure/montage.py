"""The electrode graph: each derivation is an edge, the difference between two electrodes."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

_CHAINS = (
    ("Fp1", "F7", "T7", "P7", "O1"),
    ("Fp1", "F3", "C3", "P3", "O1"),
    ("Fz", "Cz", "Pz"),
    ("Fp2", "F4", "C4", "P4", "O2"),
    ("Fp2", "F8", "T8", "P8", "O2"),
)
STANDARD_PAIRS = tuple(pair for chain in _CHAINS for pair in pairwise(chain))
"""The 18 pairs of the longitudinal bipolar montage, in the order in which they are read."""
_ENOUGH_STANDARD_PAIRS = 14


@dataclass(frozen=True)
class Montage:
    """Derivation k is channel `plus[k]` less channel `minus[k]`; a `minus` of −1 is no channel."""

    ends: list[tuple[str, ...]]
    """The electrodes of each derivation."""
    plus: np.ndarray
    minus: np.ndarray
    positions: np.ndarray
    """Derivation × 3 midpoints in head coordinates; NaN where unknown."""

    @property
    def names(self) -> list[str]:
        return ["-".join(ends) for ends in self.ends]

    def derive(self, signals: np.ndarray) -> np.ndarray:
        """Channel × sample to derivation × sample."""
        derived, paired = signals[self.plus], self.minus >= 0
        derived[paired] -= signals[self.minus[paired]]
        return derived

    def usable(self, alive: np.ndarray) -> np.ndarray:
        """Window × derivation: whether all its channels are alive in window × channel."""
        return alive[:, self.plus] & (alive[:, self.minus] | (self.minus < 0))


def bipolar_montage(channels: Sequence[str], positions: np.ndarray | None = None) -> Montage:
    """Keep bipolar channels such as `Fp1-F7`, and pair the others, which cancels their reference.

    A 10-20 cap gives the standard pairs, and any further electrode joins its two nearest. On other
    caps each electrode joins its three nearest; without positions, the next two in the list.
    """
    places = np.full((len(channels), 3), np.nan) if positions is None else np.asarray(positions)
    single = [index for index, name in enumerate(channels) if name.count("-") != 1]
    pairs = _pairs([channels[index] for index in single], places[single])
    rows = [(single[first], single[second]) for first, second in pairs]
    rows += [(index, -1) for index in range(len(channels)) if not pairs or index not in single]
    edges = {
        (tuple(channels[a].split("-")) if b < 0 else (channels[a], channels[b])): (a, b)
        for a, b in rows
    }
    order: dict[tuple[str, ...], int] = {pair: rank for rank, pair in enumerate(STANDARD_PAIRS)}
    ends = sorted(edges, key=lambda pair: order.get(pair, len(order)))
    plus, minus = np.array([edges[pair] for pair in ends]).T
    return Montage(ends, plus, minus, (places[plus] + places[np.where(minus < 0, plus, minus)]) / 2)


def _pairs(names: list[str], places: np.ndarray) -> list[tuple[int, int]]:
    index = {name: number for number, name in enumerate(names)}
    standard = [(index[a], index[b]) for a, b in STANDARD_PAIRS if a in index and b in index]
    pairs, n_neighbours = (standard, 2) if len(standard) >= _ENOUGH_STANDARD_PAIRS else ([], 3)
    covered = {end for pair in pairs for end in pair}
    for own in (own for own in range(len(names)) if own not in covered):
        if np.isfinite(places).all():
            nearest = np.argsort(np.linalg.norm(places - places[own], axis=1), kind="stable")
            others = [int(other) for other in nearest if other != own][:n_neighbours]
        else:
            others = [(own + ahead) % len(names) for ahead in (1, 2) if ahead < len(names)]
        pairs += [(own, other) for other in others if (other, own) not in pairs]
    return pairs
