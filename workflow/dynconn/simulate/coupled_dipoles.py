"""Two theta sources that lock for a while, in another head, to add to real background EEG."""

import numpy as np
from scipy.signal.windows import tukey
from scipy.spatial import KDTree

from dynconn.methods.head.cortex import template_cortex
from dynconn.methods.head.template import OTHER_HEAD, along, template_lead_field
from dynconn.simulate.dipoles import superficial_sources

SPAN = (0.0, 0.45)
_LAG, _SCATTER_MM, _APART_MM = np.pi / 3, 8, 70


def random_pair(rng: np.random.Generator) -> np.ndarray:
    """Two superficial places on the cortex, 70 mm or more apart."""
    places = template_cortex(20484).positions[superficial_sources()]
    first = rng.choice(places)
    return np.array([first, rng.choice(places[np.linalg.norm(places - first, axis=1) > _APART_MM])])


def locking_pair(
    places: np.ndarray,
    electrodes: np.ndarray,
    times: np.ndarray,
    n_trials: int,
    rng: np.random.Generator,
) -> np.ndarray:
    """One person's trial × channel × time signals. Each source has amplitude 1 at its best channel.

    The sources lie within 8 mm of `places`, normal to the cortex there. Their power is constant,
    and their phases are unrelated but for a lag of 60° during `SPAN`.
    """
    cortex = template_cortex(20484)
    near = KDTree(cortex.positions).query_ball_point(places, _SCATTER_MM)
    sources = [rng.choice(own) for own in near]
    field = template_lead_field(electrodes, cortex.positions[sources], OTHER_HEAD)
    patterns = along(field - field.mean(axis=0), cortex.normals[sources])
    step = np.sqrt(times[1] - times[0])
    drifts = 2 * step * rng.standard_normal((2, n_trials, len(times))).cumsum(axis=2)
    first = 2 * np.pi * (rng.uniform(5, 6) * times + rng.random((n_trials, 1))) + drifts[0]
    free = np.angle(np.exp(1j * (drifts[1] + rng.uniform(0, 2 * np.pi, (n_trials, 1)))))
    locked, inside = np.zeros(len(times)), (times > SPAN[0] - 0.1) & (times < SPAN[1] + 0.1)
    locked[inside] = tukey(inside.sum(), 0.3)
    waves = np.cos([first, first - _LAG + (1 - locked) * free])
    return patterns / np.abs(patterns).max(axis=0) @ waves.swapaxes(0, 1)
