import mne
import nibabel
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coupled_dipoles import locking_pair
from dynconn.connectivity.cortex import region_filters
from dynconn.errors import InputError
from dynconn.io.channels import channel_positions
from dynconn.io.head.template import read_template
from dynconn.io.results import read_arrays
from dynconn.io.stored.axes import channels_of
from dynconn.methods.head.cortex import SIDES, fsaverage5, template_cortex
from dynconn.methods.head.parcellation import in_words, labels_at, region_lobes
from dynconn.methods.head.template import OTHER_HEAD, along, template_lead_field
from dynconn.report.regions import region_figures
from dynconn.report.section import Section
from dynconn.settings.config import Study
from dynconn.settings.epochs import CuttingSettings
from dynconn.settings.space import HeadSettings
from dynconn.simulate.dipoles import cap_info
from dynconn.simulate.scalp import CAP_32
from dynconn.steps.connectivity import networks
from dynconn.steps.preprocess import epochs
from dynconn.wiring.connectivity import connectivity_settings
from dynconn.wiring.studies import plan_study
from recordings import cleaned, saved

LANDMARKS = {
    "precuneus-rh": (8, -58, 42),
    "postcentral-lh": (-46, -26, 56),
    "lateraloccipital-lh": (-28, -92, 2),
    "superiorfrontal-rh": (12, 30, 54),
    "superiortemporal-rh": (60, -14, 0),
}


def cap(names):
    return mne.create_info(list(names), 128, "eeg").set_montage("fsaverage_1005")


@pytest.fixture(scope="module")
def dense(template_head):
    info = cap(cap_info("biosemi64").ch_names)
    return info, region_filters(info, HeadSettings(), "1", [template_head])


def test_landmarks_have_their_names_and_lobes():
    places = np.array(list(LANDMARKS.values()), float)
    assert labels_at(places, places[:, 0] > 0).tolist() == list(LANDMARKS)
    lobes = ["parietal", "central", "occipital", "frontal", "temporal"]
    assert region_lobes(list(LANDMARKS), places) == region_lobes(list("abcde"), places) == lobes
    assert [in_words(name) for name in ("parsorbitalis-lh", "Fp1-F7")] == [
        "left pars orbitalis",
        "Fp1-F7",
    ]


@given(st.floats(-100, 100))
def test_no_reference_changes_a_region(dense, offset):
    weights = dense[1].weights
    signal = np.random.default_rng(0).standard_normal(64)
    assert weights.shape == (68, 64) and np.allclose(weights @ (signal + offset), weights @ signal)


def test_a_dipole_in_another_head_is_strongest_in_a_region_near_it(dense):
    (info, regions), fine = dense, template_cortex(20484)
    places = np.array(list(LANDMARKS.values())[1:])
    sources = np.linalg.norm(fine.positions - places[:, None], axis=2).argmin(axis=1)
    field = template_lead_field(channel_positions(info), fine.positions[sources], OTHER_HEAD)
    strongest = np.abs(regions.weights @ along(field, fine.normals[sources])).argmax(axis=0)
    assert np.linalg.norm(regions.centres[strongest] - places, axis=1).max() < 35


def test_sparse_caps_get_lobes_or_a_refusal(template_head):
    def names(count, **settings):
        return region_filters(cap(CAP_32[:count]), HeadSettings(**settings), "1", [template_head])

    assert names(19).names[:2] == ["frontal-lh", "central-lh"] and len(names(19).names) == 10
    with pytest.raises(InputError, match=r"19 channels cannot tell 68 regions.*atlas: lobes"):
        names(19, atlas="desikan_killiany")
    with pytest.raises(InputError, match=r"14 channels cannot tell.*space: scalp"):
        names(14)


def test_a_users_atlas_gives_the_regions(tmp_path, template_head):
    for side in SIDES:
        back = fsaverage5("white", side)[0][:, 1]
        colours = np.array([[1, 2, 3, 0], [4, 5, 6, 0], [7, 8, 9, 0]])
        nibabel.freesurfer.write_annot(
            tmp_path / f"{side[0]}h.anna.annot",
            np.digitize(back, [-30, 0]),
            colours,
            ["back", "Medial_wall", "front"],
        )
    settings = HeadSettings(atlas=tmp_path / "lh.{subject}.annot")
    regions = region_filters(cap(CAP_32), settings, "anna", [template_head])
    assert regions.names == ["front-lh", "back-lh", "front-rh", "back-rh"]


def test_an_atlas_on_the_scalp_is_refused():
    study = {"data": {"simulate": "faces"}, "analyses": {"contrast": {"atlas": "lobes"}}}
    with pytest.raises(InputError, match="Add `space: cortex`"):
        plan_study("s", Study.model_validate(study))


@pytest.mark.parametrize(
    ("analysis", "options"),
    [
        ("states", {"measures": "dwpli", "time_step": 0.1}),
        ("contrast", {"measure": "dwpli", "band": [4, 7], "window": [0, 0.45]}),
    ],
)
def test_a_planted_lag_joins_regions_near_its_sources(
    tmp_path, template_head, dense, rng, analysis, options
):
    (info, _), places = dense, np.array([(-38.0, 24, 36), (36, -60, 46)])
    trials = 8 * locking_pair(places, channel_positions(info), np.arange(256) / 128 - 1, 30, rng)
    brain = read_template(template_head, info).fixed[:, ::8]
    background = (brain - brain.mean(axis=0)) @ rng.standard_normal((brain.shape[1], 30 * 256))
    microvolts = np.hstack(list(trials)) + 20 * background / background.std()
    raw = mne.io.RawArray(1e-6 * microvolts, info)
    raw.set_annotations(mne.Annotations(np.arange(3, 58, 2), 0, "go"))
    folder = cleaned(tmp_path, saved(tmp_path, raw), bad_channels="keep").folder
    epochs.run(folder, tmp_path / "epochs", CuttingSettings(window=(-1, 1)))
    study = {"data": {"simulate": "faces"}, "preprocess": {"reference": "csd"}}
    study["analyses"] = {analysis: options | {"space": "cortex"}}
    settings = connectivity_settings(plan_study("s", Study.model_validate(study)), analysis)
    networks.run(tmp_path / "epochs", tmp_path / "a.nc", False, settings, [template_head])

    arrays = read_arrays(tmp_path / "a.nc")
    (names, centres), network = channels_of(arrays), arrays["network"].squeeze()
    network = (network.sel(time=0.2) if analysis == "states" else network).to_numpy()
    ends = sorted(np.unravel_index(network.argmax(), network.shape))
    assert arrays.attrs["reference"] == "cortex" and "precuneus-rh" in names
    assert np.linalg.norm(centres[ends] - places, axis=1).max() < 45
    if analysis == "contrast":
        section = Section("a", "A", "", tmp_path)
        region_figures(section, "A", names, centres, network, network > 0.5, network[0])
        assert len(list(tmp_path.glob("*.svg"))) == 2
