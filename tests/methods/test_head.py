import mne
import numpy as np
import pytest

from dynconn.methods.head import bem, mesh, template
from dynconn.methods.head.cortex import fsaverage5, template_cortex
from dynconn.methods.head.regions import coordinate_regions
from dynconn.simulate.dipoles import cap_info, electrodes_of


def shape_and_size_errors(ours, theirs):
    ours, theirs = (field - field.mean(axis=0) for field in (ours, theirs))
    sizes = [np.linalg.norm(field, axis=(0, 2), keepdims=True) for field in (ours, theirs)]
    return np.linalg.norm(ours / sizes[0] - theirs / sizes[1], axis=(0, 2)), sizes[0] / sizes[1] - 1


def test_boundary_elements_match_the_layered_sphere(rng):
    directions = mesh.unit(fsaverage5("sphere", "left")[0][:642])
    radii, conductivities = np.array([0.08, 0.086, 0.092]), (0.3, 0.006, 0.3)
    dipoles = mesh.unit(rng.standard_normal((40, 3))) * np.linspace(0.03, 0.073, 40)[:, None]
    shells = [radius * directions for radius in radii]
    transfer = bem.transfer_matrix(
        shells, mesh.sphere_faces(directions), conductivities, np.eye(642)[:42]
    )
    ours = np.einsum("cp,pkd->cdk", transfer, bem.free_potentials(shells[0], dipoles))

    places = {str(index): place for index, place in enumerate(shells[2][:42])}
    montage = mne.channels.make_dig_montage(places, coord_frame="head")
    info = mne.create_info(list(places), 1, "eeg").set_montage(montage)
    sphere = mne.make_sphere_model(
        (0, 0, 0), radii[2], relative_radii=radii / radii[2], sigmas=conductivities
    )
    space = mne.setup_volume_source_space(pos={"rr": dipoles, "nn": mesh.unit(dipoles)})
    theirs = mne.make_forward_solution(info, None, space, sphere)["sol"]["data"].reshape(42, -1, 3)
    shape, size = shape_and_size_errors(ours, theirs)
    assert shape.max() < 0.08 and np.abs(size).max() < 0.1


def test_the_skull_holds_every_source_and_the_other_head_differs():
    positions, (borders, faces) = template_cortex().positions, template.shells()
    assert np.allclose(bem.double_layer(positions[::4], borders[0], faces).sum(axis=1), 1)
    electrodes = electrodes_of(cap_info("biosemi32"))
    fields = [
        template.template_lead_field(electrodes, positions[::50], tissues)
        for tissues in (template.TEMPLATE, template.OTHER_HEAD)
    ]
    assert 0.03 < np.median(shape_and_size_errors(*fields)[0]) < 0.2


def test_a_dipole_under_c3_is_largest_there():
    info = mne.create_info(["Fz", "C3", "Cz", "C4", "Pz", "T7"], 1, "eeg").set_montage(
        "fsaverage_1005"
    )
    field = template.template_lead_field(electrodes_of(info), np.array([[-48.0, -15, 52]]))
    assert info.ch_names[(field[:, 0] @ [-0.7, 0, 0.7]).argmax()] == "C3"


@pytest.mark.parametrize("count", [413, 1028, 5124])
def test_a_cortex_is_two_closed_meshes(count):
    cortex = template_cortex(count)
    assert len(np.unique(cortex.positions, axis=0)) == count
    assert len(cortex.faces) == 2 * count - 8
    assert np.allclose(cortex.laplacian() @ cortex.hemispheres, 0)
    assert np.mean(np.einsum("sk,sk->s", cortex.normals, cortex.positions - [0, -20, 15])) > 0


def test_landmarks_fall_in_their_regions():
    landmarks = {
        "left sensorimotor": (-37, -21, 58),
        "right occipital": (8, -88, 2),
        "right medial frontal": (4, 20, 38),
        "left lateral temporal": (-60, -25, 2),
    }
    regions, names = coordinate_regions(np.array(list(landmarks.values())))
    assert [names[region] for region in regions] == list(landmarks)
