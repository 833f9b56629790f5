import numpy as np
import pytest

from dynconn.methods.head.cortex import template_cortex
from dynconn.methods.head.template import along, template_lead_field
from dynconn.methods.sources.inverse import Inverse
from dynconn.replication.mne_solvers import MneSolvers
from dynconn.simulate.dipoles import cap_info, electrodes_of


@pytest.fixture(scope="module")
def head():
    info, cortex = cap_info("biosemi32"), template_cortex(324)
    return info, cortex, template_lead_field(electrodes_of(info), cortex.positions)


def test_a_lone_dipole_is_found_exactly_and_with_its_moment_at_any_depth(head, rng):
    inverse = Inverse(head[2])
    for source in rng.choice(324, 20):
        moment = 1e-8 * rng.standard_normal((3, 1)) * np.hanning(6)
        found = inverse.solve(head[2][:, source] @ moment, rng, "sloreta", 0.01).amplitudes(324)
        assert found.argmax() == source
        assert found.max() == pytest.approx(np.linalg.norm(moment) / np.sqrt(6), rel=1e-5)


def test_the_map_is_that_of_mne(head, rng):
    info, cortex, field = head
    gain = along(field, cortex.normals)
    data = gain[:, [40, 250]] @ (1e-8 * rng.standard_normal((2, 10)))
    theirs = np.linalg.norm(MneSolvers(info, field, cortex.normals).sloreta(data, 10), axis=1)
    ours = Inverse(gain).solve(data, rng, "sloreta", 0.015).amplitudes(324)
    assert np.corrcoef(ours, theirs)[0, 1] > 0.98
