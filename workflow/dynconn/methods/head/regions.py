"""Coarse cortical regions from MNI coordinates alone, for use where there is no atlas."""

import numpy as np
from scipy.spatial import KDTree

# Points (|x|, y, z) in millimetres. A source belongs to the region of the nearest one.
_ANCHORS = {
    "orbitofrontal": [(10, 45, -18), (28, 35, -14), (12, 18, -18), (22, 58, -8)],
    "medial frontal": [(6, 50, 15), (6, 36, 8), (6, 32, 36), (6, 12, 32), (6, 10, 54), (6, -8, 44)],
    "lateral frontal": [(28, 52, 14), (44, 32, 8), (36, 28, 36), (24, 16, 54), (46, 14, 20)],
    "sensorimotor": [(54, -8, 28), (40, -20, 50), (38, -8, 52), (24, -28, 62), (8, -28, 64)],
    "insular": [(34, 14, 0), (38, -10, 6)],
    "lateral temporal": [(44, 6, -28), (56, -16, -12), (54, -32, 4), (52, -52, -4), (50, -30, -22)],
    "medial temporal": [(24, -6, -28), (24, -30, -14), (34, -44, -18)],
    "lateral parietal": [(52, -36, 34), (44, -60, 30), (34, -48, 48), (22, -62, 52)],
    "medial parietal": [(6, -34, 34), (8, -54, 18), (6, -56, 46)],
    "occipital": [(10, -82, 22), (12, -66, 0), (14, -94, -2), (36, -82, 8), (30, -72, -12)],
    "medial wall": [(6, -6, 2), (10, -26, 8), (4, -10, 20)],
}


def coordinate_regions(
    positions: np.ndarray, hemispheres: np.ndarray | None = None
) -> tuple[np.ndarray, list[str]]:
    """Each source's region number, and the names, such as `left sensorimotor`.

    The borders follow no sulci. Regions without a source are left out. Without `hemispheres`
    (0 for left), the sign of x tells the side.
    """
    anchors = np.concatenate(list(_ANCHORS.values()))
    owners = np.repeat(np.arange(len(_ANCHORS)), [len(points) for points in _ANCHORS.values()])
    folded = np.column_stack([np.abs(positions[:, 0]), positions[:, 1:]])
    sides = positions[:, 0] > 0 if hemispheres is None else hemispheres
    numbers = owners[KDTree(anchors).query(folded)[1]] + len(_ANCHORS) * sides
    names = [f"{side} {name}" for side in ("left", "right") for name in _ANCHORS]
    present, regions = np.unique(numbers, return_inverse=True)
    return regions, [names[number] for number in present]
