"""How alike the conditions' common dictionaries are, beside how alike one is to itself."""

from collections import defaultdict
from itertools import product

import numpy as np

from dynconn.methods.erp.extraction import Extractor
from dynconn.methods.sparse.ksvd import atom_distances

CLOSE = 0.1
"""The distance 1 − |cos| under which Mahyari (2017) takes two common atoms for the same."""
_SPLITS = 3


def split_half_overlap(
    conditions: dict[str, dict[str, np.ndarray]], extractor: Extractor, rng: np.random.Generator
) -> dict[tuple[str, str], np.ndarray]:
    """For each pair (a, b), the distances from atoms of a to the nearest of b.

    `conditions` holds each subject's trials. The two dictionaries come from disjoint halves of the
    subjects, or of a lone subject's trials. Two samples never give the same dictionary, so the
    pair (a, a) shows how much overlap there would be if the conditions did not differ.
    """
    subjects = sorted({subject for own in conditions.values() for subject in own})
    distances = defaultdict(list)
    for _ in range(_SPLITS):
        order = rng.permutation(subjects).tolist()
        learned = {
            (name, side): extractor.learn(half, rng).common
            for name, own in conditions.items()
            for side, half in enumerate(_halves(own, order, rng))
            if half
        }
        for (a, side), (b, other_side) in product(learned, repeat=2):
            if side != other_side:
                distances[a, b].append(atom_distances(learned[a, side], learned[b, other_side]))
    return {pair: np.concatenate(each) for pair, each in distances.items()}


def _halves(
    trials: dict[str, np.ndarray], order: list[str], rng: np.random.Generator
) -> list[list[np.ndarray]]:
    if len(order) == 1:
        return [[half] for half in np.array_split(rng.permutation(trials[order[0]]), 2)]
    return [[trials[name] for name in order[side::2] if name in trials] for side in (0, 1)]
