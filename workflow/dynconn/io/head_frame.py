"""Moves electrode positions that lie on a sphere about the origin into head coordinates.

The origin of head coordinates lies between the ears, about 4 cm below the centre of a cap. Files
without fiducials, such as EEGLAB's, count from the cap's centre instead.
"""

import numpy as np

Positions = dict[str, np.ndarray]

# Half the height of a cap's centre in head coordinates, in metres.
_NEAR = 0.02
_FEWEST_NAMED = 4
_FEWEST_UNNAMED = 8


def moved_onto_head(given: Positions, twins: Positions, template: Positions) -> Positions | None:
    """The positions on the template's head; None unless they are centred on the origin.

    `twins` holds the template's position of each given channel that has a 10-05 name.
    """
    if len(given) < _FEWEST_NAMED:
        return None
    points = np.array(list(given.values()))
    centre, radius = _sphere(points)
    if np.linalg.norm(centre) > _NEAR or not 0.05 < radius < 0.15:
        return None
    if len(twins) >= _FEWEST_NAMED and len(twins) > len(given) / 2:
        source, target = np.array([given[name] for name in twins]), np.array(list(twins.values()))
        top = target[:, 2].argmax()
        if target[top, 2] - source[top, 2] < _NEAR:  # A few electrodes fit many spheres.
            return None
        moved = _aligned(points, source, target)
    elif len(given) >= _FEWEST_UNNAMED:
        head_centre, head_radius = _sphere(np.array(list(template.values())))
        moved = head_centre + (points - centre) * head_radius / radius
    else:
        return None
    return dict(zip(given, moved, strict=True))


def _sphere(points: np.ndarray) -> tuple[np.ndarray, float]:
    """Centre c and radius r by least squares on ‖p‖² = 2 p·c + r² − ‖c‖²."""
    design = np.column_stack([2 * points, np.ones(len(points))])
    centre = np.linalg.lstsq(design, (points**2).sum(axis=1), rcond=None)[0][:3]
    return centre, float(np.linalg.norm(points - centre, axis=1).mean())


def _aligned(points: np.ndarray, source: np.ndarray, target: np.ndarray) -> np.ndarray:
    """`points` under the rotation, scale and shift that bring `source` closest to `target`."""
    own, wanted = source - source.mean(axis=0), target - target.mean(axis=0)
    left, values, right = np.linalg.svd(own.T @ wanted)
    signs = np.array([1, 1, np.sign(np.linalg.det(left @ right))])  # Never a mirror image.
    scale = values @ signs / (own**2).sum()
    return scale * (points - source.mean(axis=0)) @ (left * signs) @ right + target.mean(axis=0)
