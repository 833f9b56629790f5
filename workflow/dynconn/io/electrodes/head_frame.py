"""Moves electrode positions that were given in another frame into head coordinates.

The origin of head coordinates lies between the ears, about 4 cm below the centre of a cap. Files
without fiducials, such as EEGLAB's, count from the cap's centre instead, and some systems point x
at the nose.
"""

import numpy as np

from dynconn.errors import InputError

Positions = dict[str, np.ndarray]

# Half the height of a cap's centre in head coordinates, in metres.
_NEAR = 0.02
_FARTHEST_FROM_SITE = 0.04
_FEWEST_NAMED = 4
_FEWEST_UNNAMED = 8


def can_be_checked(given: Positions, twins: Positions, unknown_frame: bool) -> bool:
    """Whether the names, or else the cap's shape in a known frame, can vouch for the positions.

    `twins` holds the template's position of each given channel that has a 10-05 name.
    """
    if len(twins) <= len(given) / 2:
        return len(given) >= _FEWEST_UNNAMED and not unknown_frame
    if _are_named(given, twins) and (len(twins) >= _FEWEST_UNNAMED or not unknown_frame):
        return True
    source, target = np.array([given[name] for name in twins]), np.array(list(twins.values()))
    return not (unknown_frame or _astray(source, target))


def moved_onto_head(
    given: Positions, twins: Positions, template: Positions, unknown_frame: bool = False
) -> Positions | None:
    """The positions on the template's head; None if they are in head coordinates already."""
    if len(given) < _FEWEST_NAMED:
        return None
    points = np.array(list(given.values()))
    centre, radius = _sphere(points)
    centred = np.linalg.norm(centre) <= _NEAR and 0.05 < radius < 0.15
    if _are_named(given, twins):
        source, target = np.array([given[name] for name in twins]), np.array(list(twins.values()))
        top = target[:, 2].argmax()
        # A few electrodes fit many spheres, so being centred is no proof.
        too_low = centred and target[top, 2] - source[top, 2] >= _NEAR
        if not (unknown_frame or too_low or _astray(source, target)):
            return None
        if _astray(_aligned(source, source, target), target):
            raise InputError(
                "its electrode positions contradict the channels' names, however the cap is "
                "turned. Correct them, or set `preprocess.montage: fsaverage_1005` to go by names."
            )
        moved = _aligned(points, source, target)
    elif centred and len(given) >= _FEWEST_UNNAMED:
        head_centre, head_radius = _sphere(np.array(list(template.values())))
        moved = head_centre + (points - centre) * head_radius / radius
    else:
        return None
    return dict(zip(given, moved, strict=True))


def _are_named(given: Positions, twins: Positions) -> bool:
    return len(twins) >= _FEWEST_NAMED and len(twins) > len(given) / 2


def _astray(points: np.ndarray, sites: np.ndarray) -> bool:
    return bool(np.median(np.linalg.norm(points - sites, axis=1)) > _FARTHEST_FROM_SITE)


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
