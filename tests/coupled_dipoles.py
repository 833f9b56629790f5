"""Two theta sources that lock for a while, in another head, to add to real background EEG."""

import numpy as np
from scipy.spatial import KDTree

from dynconn.methods.head.cortex import template_cortex
from dynconn.methods.head.template import OTHER_HEAD, along, template_lead_field
from dynconn.simulate.coupling import source_trials
from dynconn.simulate.dipoles import superficial_sources

_SCATTER_MM, _APART_MM = 8, 70


def random_pair(rng):
    """Two superficial places on the cortex, 70 mm or more apart."""
    places = template_cortex(20484).positions[superficial_sources()]
    first = rng.choice(places)
    return np.array([first, rng.choice(places[np.linalg.norm(places - first, axis=1) > _APART_MM])])


def locking_pair(places, electrodes, times, n_trials, rng):
    """One person's trial × channel × time signals. Each source has amplitude 1 at its best channel,
    and lies within 8 mm of its place, normal to the cortex there."""
    cortex = template_cortex(20484)
    near = KDTree(cortex.positions).query_ball_point(places, _SCATTER_MM)
    sources = [rng.choice(own) for own in near]
    field = template_lead_field(electrodes, cortex.positions[sources], OTHER_HEAD)
    patterns = along(field - field.mean(axis=0), cortex.normals[sources])
    return patterns / np.abs(patterns).max(axis=0) @ source_trials("coupled", n_trials, times, rng)
