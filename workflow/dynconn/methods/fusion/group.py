"""Matches atoms across subjects."""

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import squareform

from dynconn.methods.fusion.likeness import Signature, likeness

SAME_ACROSS_SUBJECTS = 0.4
"""Heads differ, so this is less than it takes within a subject."""


def match_atoms(atoms: list[Signature], subjects: list[str]) -> np.ndarray:
    """Each atom's group, from 1: common kinds first, and of a kind the largest group first.

    Average linkage on the atoms' likeness. No group holds two atoms of one subject.
    """
    distances = np.maximum(1 - likeness(atoms, atoms), 0)
    distances[np.equal.outer(subjects, subjects)] = 1e9
    tree = linkage(squareform(distances, checks=False), "average") if len(atoms) > 1 else None
    labels = [1] if tree is None else list(fcluster(tree, 1 - SAME_ACROSS_SUBJECTS, "distance"))
    ranked = sorted(
        dict.fromkeys(labels),
        key=lambda label: (atoms[labels.index(label)].kind, -labels.count(label)),
    )
    return np.array([ranked.index(label) + 1 for label in labels])
