import json

import mne
import nibabel
import numpy as np
import pandas as pd
import pytest

from dynconn.analyses.sources.group import change_tests
from dynconn.errors import InputError
from dynconn.io.head.atlas import source_regions
from dynconn.io.head.forward import read_forward
from dynconn.io.results import read_arrays, read_table
from dynconn.methods.head.cortex import SIDES, fsaverage5, template_cortex
from dynconn.simulate.dipoles import cap_info, evoked_wave, with_noise
from sources_support import run_study
from support import plain_eeg, snakemake

QUICK = {"solvers": ["factorisation"], "lambda_fraction": 0.03, "components": 2}


@pytest.fixture(scope="module")
def head(template_head):
    return template_head


@pytest.fixture(scope="module")
def forward(tmp_path_factory):
    """As a user would make it, on a subject whose anatomy happens to be fsaverage's."""
    anatomy = tmp_path_factory.mktemp("anatomy")
    (anatomy / "own/surf").mkdir(parents=True)
    for side in SIDES:
        for kind in ("white", "sphere"):
            mne.write_surface(anatomy / f"own/surf/{side[0]}h.{kind}", *fsaverage5(kind, side))
    space = mne.setup_source_space("own", "ico2", subjects_dir=anatomy, add_dist=False)
    sphere = mne.make_sphere_model((0, 0.015, 0.045), 0.11)
    return mne.make_forward_solution(cap_info("biosemi32"), "fsaverage", space, sphere)


def averages(folder, info, data):
    mne.EvokedArray(data, info, comment="a/b").save(folder / "s-ave.fif", overwrite=True)
    (folder / "table.tsv").write_text("subject\tpath\nMüller 2\ts-ave.fif\n", encoding="utf-8")
    return {"data": {"table": "table.tsv"}, "preprocess": {"bad_channels": "keep"}}


def test_the_demo_finds_what_was_planted_and_a_new_subject_reruns_no_other(tmp_path):
    settings = {"window": [0, 0.3], "solvers": ["factorisation", "loreta"]}
    settings["atlas"] = "coordinates"
    study = {
        "data": {"simulate": {"kind": "evoked", "subjects": 1}},
        "analyses": {"sources": settings},
    }
    snakemake(tmp_path, {"studies": {"evoked": study}})
    out = tmp_path / "results/evoked/sources"
    assert read_table(out / "accuracy.tsv").query("primary")["error"].median() < 15
    fall = read_table(out / "power_tests.tsv").nsmallest(1, "change").iloc[0]
    assert (fall.condition, fall.band, fall.region) == ("touch", "alpha", "left sensorimotor")
    peak = read_table(out / "peaks.tsv").query("primary and condition == 'touch'").iloc[0]
    estimate = mne.read_source_estimate(out / "subjects/01/touch_factorisation")
    vertex = estimate.vertices[0][np.linalg.norm(estimate.lh_data, axis=1).argmax()]
    time = estimate.get_peak("lh")[1]
    assert np.allclose(fsaverage5("white", "left")[0][vertex], peak[list("xyz")].tolist(), atol=0.1)
    assert time == pytest.approx(0.07, abs=0.011) and 1e-8 < estimate.data.max() < 6e-8
    assert "left sensorimotor" in (tmp_path / "reports/evoked.html").read_text(encoding="utf-8")

    study["data"]["simulate"]["subjects"] = 2
    planned = snakemake(tmp_path, {"studies": {"evoked": study}}, "-n").stdout
    assert "subject=02" in planned and "subject=01" not in planned
    assert "rule template_head" not in planned


def test_a_subjects_talairach_transform_places_their_sources(tmp_path, forward):
    own = forward.copy()
    for space in own["src"]:
        space["subject_his_id"] = "fsaverage_anna"
    mne.write_forward_solution(tmp_path / "a-fwd.fif", own)
    mri = tmp_path / "fsaverage_anna/mri"
    (mri / "transforms").mkdir(parents=True)
    nibabel.MGHImage(np.zeros((2, 2, 2), np.uint8), np.eye(4)).to_filename(mri / "orig.mgz")

    def positions(shift):
        rows = f"1 0 0 {shift}\n0 1 0 0\n0 0 1 0;\n"
        (mri / "transforms/talairach.xfm").write_text(
            f"MNI Transform File\nLinear_Transform =\n{rows}"
        )
        return read_forward(
            tmp_path / "a-fwd.fif", cap_info("biosemi32"), tmp_path
        ).cortex.positions

    assert np.allclose(positions(12) - positions(0), [12, 0, 0])


@pytest.mark.parametrize("orientation", ["free", "fixed"])
def test_a_users_forward_solution_is_used(tmp_path, head, forward, orientation, rng):
    mne.write_forward_solution(tmp_path / "Müller 2-fwd.fif", forward)
    fixed = mne.convert_forward_solution(forward, force_fixed=True, use_cps=False)
    source = fixed["source_rr"][:, 2].argmax()
    wave = 2e-8 * evoked_wave(np.arange(30) / 200, 0.05, 0.02)
    data = with_noise(np.outer(fixed["sol"]["data"][:, source], wave), 30, rng)
    study = averages(tmp_path, cap_info("biosemi32"), data)
    own = {
        "forward": "{subject}-fwd.fif",
        "orientation": orientation,
        "window": "epoch",
        "solvers": ["factorisation", "loreta"],
    }
    out = run_study(
        tmp_path, study | {"analyses": {"sources": QUICK | own}}, head, orientation == "fixed"
    )
    peak = read_table(out / "peaks.tsv").iloc[0]
    side = int(source >= fixed["src"][0]["nuse"])
    vertex = np.concatenate([space["vertno"] for space in fixed["src"]])[source]
    assert np.allclose(
        peak[list("xyz")].tolist(), fsaverage5("white", SIDES[side])[0][vertex], atol=0.1
    )
    assert peak.amplitude == pytest.approx(1e9 * np.sqrt(np.mean(wave**2)), rel=0.25)
    for file in out.glob("*/*factorisation-lh.stc"):
        assert vertex in mne.read_source_estimate(file).vertices[side]


def test_a_forward_solution_on_a_grid_is_used(tmp_path, head, rng):
    info, sphere = cap_info("biosemi32"), mne.make_sphere_model((0, 0.015, 0.045), 0.095)
    grid = mne.make_forward_solution(
        info, None, mne.setup_volume_source_space(pos=25, sphere=sphere), sphere
    )
    mne.write_forward_solution(tmp_path / "grid-fwd.fif", grid)
    source = grid["source_rr"][:, 2].argmax()
    data = with_noise(np.outer(grid["sol"]["data"][:, 3 * source], 2e-8 * np.hanning(30)), 30, rng)
    own = QUICK | {"forward": "grid-fwd.fif", "solvers": ["factorisation", "loreta"]}
    out = run_study(
        tmp_path, averages(tmp_path, info, data) | {"analyses": {"sources": own}}, head, False
    )
    estimate = mne.read_source_estimate(next(out.glob("*/*factorisation-vl.stc")))
    assert estimate.get_peak()[0] == grid["src"][0]["vertno"][source]


def test_a_forward_solution_that_does_not_fit_is_named(tmp_path, forward):
    mne.write_forward_solution(tmp_path / "a-fwd.fif", forward)
    with pytest.raises(InputError, match=r"a-fwd\.fif lacks the EEG channels AF7"):
        read_forward(tmp_path / "a-fwd.fif", cap_info("biosemi64"))
    with pytest.raises(InputError, match="no MNI transform for 'own'"):
        read_forward(tmp_path / "a-fwd.fif", cap_info("biosemi32"), tmp_path)
    (tmp_path / "b-fwd.fif").write_text("nothing")
    with pytest.raises(InputError, match="cannot be read as a forward solution"):
        read_forward(tmp_path / "b-fwd.fif", cap_info("biosemi32"))


@pytest.mark.parametrize(
    ("kind", "settings", "message"),
    [
        ("unplaced", {}, "have no positions"),
        ("bipolar", {}, "channels are bipolar"),
        ("csd", {}, "current source density"),
        ("csd reference", {}, "not `preprocess.reference: csd`"),
        ("few", {}, "takes 8 or more"),
        ("plain", {"window": [0, 5]}, "Choose a window inside"),
        ("plain", {"components": 25}, "`components` at most"),
        ("plain", {"bands": {"fast": [80, 120]}}, "Narrow that band"),
        ("plain", {"atlas": "lh.none.annot"}, "does not exist"),
        ("plain", QUICK | {"differences": {"d": ["a/b", "c"]}}, "no subject has both"),
    ],
)
def test_what_cannot_be_located_is_refused(tmp_path, head, rng, kind, settings, message):
    info, data = cap_info("biosemi32"), 1e-5 * rng.standard_normal((32, 100))
    names = {
        "unplaced": [f"Ch{index}x" for index in range(32)],
        "bipolar": [
            f"{a}-{b}" for a, b in zip(info.ch_names, np.roll(info.ch_names, 1), strict=True)
        ],
        "few": info.ch_names[:4],
    }
    if kind in names:
        info = mne.create_info(names[kind], 200, "eeg")
    if kind == "csd":
        density = mne.preprocessing.compute_current_source_density(mne.EvokedArray(data, info))
        info, data = density.info, density.data
    study = averages(tmp_path, info, data[: len(info.ch_names)]) | {
        "analyses": {"sources": settings}
    }
    study["preprocess"] |= {"reference": "csd"} if kind == "csd reference" else {}
    with pytest.raises(InputError, match=message):
        run_study(tmp_path, study, head)


def test_a_brief_response_leaves_room_for_the_components_asked_for(tmp_path, head, rng):
    data = 1e-7 * rng.standard_normal((32, 30))
    data[:, 10] *= 100
    study = averages(tmp_path, cap_info("biosemi32"), data)
    study["preprocess"]["band"] = [None, None]
    study["analyses"] = {"sources": QUICK | {"components": 5}}
    times = read_arrays(run_study(tmp_path, study, head, draw=False) / "maps.nc")["time"]
    assert 5 <= len(times) <= 6 and times[0] < 0.05 < times[-1]


def test_filled_events_are_ongoing_activity_in_the_bands_that_pass(tmp_path, head, rng):
    raw = plain_eeg(rng, seconds=26, events=())
    raw.set_annotations(mne.Annotations([1], [24], ["rest"])).save(tmp_path / "s_raw.fif")
    (tmp_path / "table.tsv").write_text("subject\tpath\n1\ts_raw.fif\n")
    study = {"data": {"table": "table.tsv"}, "epochs": {"fill_events": True}}
    study["analyses"] = {"sources": {"solvers": "minimum_norm", "lambda_fraction": 0.03}}
    out = run_study(tmp_path, study | {"preprocess": {"band": [1, 12]}}, head)
    assert set(read_table(out / "band_power.tsv")["band"]) == {"theta", "alpha"}
    assert "beta" not in (out / "section.json").read_text(encoding="utf-8")
    assert "time" not in read_arrays(out / "1/estimates.nc").dims


def test_atlases_label_the_sources(tmp_path):
    cortex, files = template_cortex(324), [tmp_path / f"{side}h.two.annot" for side in "lr"]
    for side, file in zip(SIDES, files, strict=True):
        front = (fsaverage5("white", side)[0][:, 1] > 0).astype(int)
        nibabel.freesurfer.write_annot(
            file, front, np.array([[1, 2, 3, 0], [4, 5, 6, 0]]), ["back", "front"]
        )
    regions, names = source_regions(files, cortex)
    expected = [
        f"{SIDES[side]} {'front' if y > 0 else 'back'}"
        for side, y in zip(cortex.hemispheres, cortex.positions[:, 1], strict=True)
    ]
    assert [names[region] for region in regions] == expected

    volume, affine = np.zeros((40, 50, 40), np.int16), np.diag([5.0, 5, 5, 1])
    volume[:, :, 25:], affine[:3, 3] = 7, (-100, -125, -100)
    nibabel.Nifti1Image(volume, affine).to_filename(tmp_path / "a.nii.gz")
    (tmp_path / "a.tsv").write_text("index\tname\n7\ttop\n")
    regions, names = source_regions([tmp_path / "a.nii.gz", tmp_path / "a.tsv"], cortex)
    labels, heights = np.array(names)[regions], cortex.positions[:, 2]
    assert set(labels[heights > 25]) == {"top"} and set(labels[heights < 18]) == {"unlabelled"}
    with pytest.raises(InputError, match="cannot be read as an atlas"):
        source_regions([tmp_path / "a.tsv"], cortex)


def test_power_tests_hold_their_level(rng):
    axes = {"subject": range(10), "condition": "ab", "band": "xy", "region": "pqr"}
    table = pd.MultiIndex.from_product(map(list, axes.values()), names=list(axes)).to_frame(
        index=False
    )
    alarms = [
        any(
            row["significant"]
            for row in change_tests(table.assign(change=rng.standard_normal(120)), 0.1, rng)
        )
        for _ in range(120)
    ]
    assert 0.02 < np.mean(alarms) < 0.18


def test_the_error_response_lies_in_medial_frontal_cortex(tmp_path, head, real_data):
    data = {
        "table": str(real_data / "ern-averages/recordings.tsv"),
        "subjects": [f"{n:02d}" for n in (1, 2, 3, 4, 6, 7, 8, 10)],
    }
    settings = {
        "differences": {"ERN": ["error", "correct"]},
        "solvers": "sloreta",
        "bands": {},
    }
    out = run_study(tmp_path, {"data": data, "analyses": {"sources": settings}}, head, draw=False)
    peak = read_table(out / "group_peaks.tsv").query("condition == 'error'").iloc[0]
    assert json.loads((out / "window.json").read_text())["window"][1] < 0.1
    assert peak.region.endswith(("-lh", "-rh"))
    assert abs(peak.x) < 20 and -20 < peak.y < 35 and peak.z > 35


def test_closing_the_eyes_raises_occipital_alpha(tmp_path, head, real_data):
    data = {"table": str(real_data / "eegmmidb/rest.tsv"), "subjects": ["S001"]}
    settings = QUICK | {"atlas": "lobes", "differences": {"shut": ["eyes_closed", "eyes_open"]}}
    out = run_study(tmp_path, {"data": data, "analyses": {"sources": settings}}, head)
    rise = read_table(out / "power_tests.tsv").nlargest(1, "change").iloc[0]
    assert rise.band == "alpha" and "occipital" in rise.region and rise.change > 3
    assert "time" not in read_arrays(out / "S001/estimates.nc").dims
    assert "ongoing" in json.loads((out / "section.json").read_text(encoding="utf-8"))["finding"]


def test_it_runs_on_continuous_movement_recordings(tmp_path, head, real_data):
    data = {"table": str(real_data / "eegmmidb/movement.tsv"), "subjects": ["S001"]}
    study = {"data": data, "epochs": {"window": [-2, 4]}}
    settings = {"window": [0.5, 3.5], "solvers": "minimum_norm", "bands": {"alpha": [8, 13]}}
    settings["atlas"] = "coordinates"
    out = run_study(tmp_path, study | {"analyses": {"sources": settings}}, head, draw=False)
    changes = read_table(out / "band_power.tsv").set_index(["condition", "region"])["change"]
    assert changes["T1", "right sensorimotor"] < -1 and changes["T2", "left sensorimotor"] < -1
