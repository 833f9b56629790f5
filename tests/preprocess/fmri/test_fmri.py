import json

import nibabel as nib
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.io import savemat

from dynconn.errors import InputError
from dynconn.io.fmri.files import fmri_files
from dynconn.io.fmri.prepared import read_prepared
from dynconn.io.fmri.tables import read_volume_table
from dynconn.io.fmri.writer import write_surface_bold
from dynconn.io.layouts.fmriprep import find_fmriprep_recordings, with_fmriprep
from dynconn.io.results import read_table
from dynconn.io.stored.bold import read_bold
from dynconn.methods.head.cortex import template_cortex
from dynconn.report.fmri import cleaning_text
from dynconn.settings.fmri import FmriSettings
from dynconn.settings.recording import Recording
from dynconn.steps.fmri import clean

VOLUMES = 30
SPOT = np.array([-40, -20, 50])


@pytest.fixture
def cleaned(tmp_path):
    def run(settings=None, needs_tr=False, **row):
        recording = Recording(subject="01", name="run", **row)
        clean.run(tmp_path / "out", [recording], needs_tr, FmriSettings(**settings or {}))
        return read_bold(tmp_path / "out")[0]

    return run


def write_image(path, rng, code="mni", tr=2.0, shift=0.0):
    """A coarse image of noise, with one time course around SPOT; returns that course."""
    affine = nib.affines.from_matvec(10 * np.eye(3), np.array([-90, -120, -70]) + shift)
    points = nib.affines.apply_affine(affine, np.moveaxis(np.indices((19, 22, 18)), 0, -1))
    course = rng.standard_normal(VOLUMES)
    blob = np.exp(-((points - SPOT) ** 2).sum(axis=-1) / 200)[..., None]
    data = 100 + 10 * blob * course + 0.1 * rng.standard_normal((19, 22, 18, VOLUMES))
    image = nib.Nifti1Image(data.astype(np.float32), affine)
    image.set_sform(affine, code)
    if tr:
        image.header.set_xyzt_units("mm", "msec")
        image.header.set_zooms((10, 10, 10, 1000 * tr))
    image.to_filename(path)
    return course


def test_an_image_reaches_the_right_place_on_the_cortex(tmp_path, rng, cleaned):
    course = write_image(tmp_path / "bold.nii", rng, code="aligned")
    bold = cleaned(bold=tmp_path / "bold.nii")
    peak = bold.series.std(axis=1).argmax()
    assert (bold.kind, bold.tr, bold.series.shape) == ("surface", 2.0, (5124, VOLUMES))
    assert np.linalg.norm(template_cortex().positions[peak] - SPOT) < 8
    assert np.corrcoef(bold.series[peak], course)[0, 1] > 0.9


@pytest.mark.parametrize(
    ("name", "image", "message"),
    [
        ("bold.nii", {"code": "scanner"}, "not in MNI space.*scanner"),
        ("sub-01_space-T1w_bold.nii", {}, "'T1w', not in MNI space"),
        ("bold.nii", {"code": "aligned", "shift": 90}, "not seem to be in MNI space"),
        ("bold.nii", {"tr": None}, r"\(TR\).* is missing.*`tr` column"),
    ],
)
def test_unusable_images_are_named(tmp_path, rng, cleaned, name, image, message):
    write_image(tmp_path / name, rng, **image)
    with pytest.raises(InputError, match=message) as raised:
        cleaned(bold=tmp_path / name)
    assert name in str(raised.value)


def test_a_truncated_image_is_named(tmp_path, rng, cleaned):
    path = tmp_path / "bold.nii.gz"
    write_image(path, rng)
    path.write_bytes(path.read_bytes()[:5000])
    with pytest.raises(InputError, match=r"bold\.nii\.gz cannot be read"):
        cleaned(bold=path)


def test_fmriprep_files_are_found_and_used(tmp_path, rng, cleaned):
    names = [f"{kind}_{axis}" for kind in ("trans", "rot") for axis in "xyz"]
    names += ["white_matter", "csf", "global_signal"]
    table = pd.DataFrame(rng.standard_normal((120, 9)), columns=names)
    table["framewise_displacement"] = [np.nan, *np.where(np.arange(1, 120) == 50, 2.0, 0.1)]
    table["non_steady_state_outlier00"] = np.eye(120)[0]
    confounds = tmp_path / "sub-01_task-a_desc-confounds_timeseries.tsv"
    table.to_csv(confounds, sep="\t", na_rep="n/a", index=False)
    signal = rng.standard_normal((1284, 120))
    series = signal + 50 * table["csf"].to_numpy() + np.linspace(0, 80, 120)
    series[:, [0, 50]] += 1000
    series[7] = 0
    right = tmp_path / "sub-01_task-a_hemi-R_space-fsaverage3_bold.func.gii"
    write_surface_bold(right, series, tr=1.0)
    sidecar = tmp_path / "sub-01_task-a_hemi-R_space-fsaverage3_bold.json"
    sidecar.write_text(json.dumps({"RepetitionTime": 1.5}))

    bold = cleaned({"n_sources": 1284}, bold=right)
    assert len(fmri_files([Recording(subject="01", bold=right)])) == 4
    assert (bold.tr, bold.applied["confounds"]) == (1.5, names[:8])
    assert np.flatnonzero(~bold.good_volumes).tolist() == [0, 50]
    assert np.flatnonzero(~bold.good_sites).tolist() == [7]
    for site in (0, 641, 642, 1283):
        assert np.corrcoef(bold.series[site], signal[site])[0, 1] > 0.85
    assert np.abs(bold.series @ table["csf"].to_numpy()).max() < 1e-3
    assert "volume 51" in read_table(tmp_path / "out/quality.tsv")["name"].tolist()
    assert "2 volumes took no part" in cleaning_text(bold.applied)

    with pytest.raises(InputError, match="Did you mean 'csf'"):
        cleaned({"confounds": ["csv"]}, bold=right)
    table[:100].to_csv(confounds, sep="\t", na_rep="n/a", index=False)
    with pytest.raises(InputError, match="100 rows, but the fMRI has 120 volumes"):
        cleaned(bold=right)
    right.with_name(right.name.replace("hemi-R", "hemi-L")).unlink()
    with pytest.raises(InputError, match="other hemisphere"):
        cleaned(bold=right)


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("time,A,B\n0,1.5,2\n2,3,4.5\n4,5,6\n", ["A", "B"]),
        ("A;B\r\n1,5;2\r\n3;4,5\r\n5;6\r\n", ["A", "B"]),
        (",A,B\n0,1.5,2\n1,3,4.5\n2,5,6\n", ["A", "B"]),
        ("  1.5e0  2\n  3  4.5\n  5  6\n", ["1", "2"]),
        ("# A B\n1.5 2\n3 4.5\n5 6\n", ["A", "B"]),
        ("1.5,2\n3,4.5\n5,6\n", ["1", "2"]),
        ("17\t53\n1.5\t2\n3\t4.5\n5\t6\n", ["17", "53"]),
    ],
)
def test_tables_read_alike_however_they_were_written(tmp_path, text, columns):
    (tmp_path / "table.txt").write_text(text)
    table = read_volume_table(tmp_path / "table.txt")
    assert list(table) == columns
    assert table.to_numpy().tolist() == [[1.5, 2], [3, 4.5], [5, 6]]


def test_an_fmriprep_folder_gives_one_file_a_run_and_joins_the_eeg(tmp_path):
    names = [
        "sub-01_task-a_run-1_space-MNI152NLin2009cAsym_res-2_desc-preproc_bold.nii.gz",
        "sub-01_task-a_run-1_space-T1w_desc-preproc_bold.nii.gz",
        "sub-01_task-a_run-2_hemi-L_space-fsaverage5_bold.func.gii",
        "sub-01_task-a_run-2_hemi-R_space-fsaverage5_bold.func.gii",
        "sub-01_task-a_run-2_space-MNI152NLin2009cAsym_desc-preproc_bold.nii.gz",
        "sub-01_task-b_space-MNI152NLin2009cAsym_desc-preproc_bold.nii.gz",
    ]
    with pytest.raises(InputError, match="no fMRIPrep output"):
        find_fmriprep_recordings(tmp_path)
    folder = tmp_path / "derivatives/fmriprep-24.1/sub-01/func"
    folder.mkdir(parents=True)
    for name in names:
        (folder / name).touch()
    with pytest.raises(InputError, match="several tasks"):
        find_fmriprep_recordings(tmp_path)
    found = find_fmriprep_recordings(tmp_path, ["a"])
    assert [row.bold.name for row in found] == [names[0], names[2]]
    eeg = [Recording(subject="01", path=f"sub-01_task-a_run-0{run}_eeg.edf") for run in (2, 3)]
    assert [row.bold for row in with_fmriprep(eeg, tmp_path)] == [folder / names[2], None]


def test_a_region_table_needs_a_tr_only_where_time_matters(tmp_path, rng, cleaned):
    path = tmp_path / "regions.csv"
    pd.DataFrame(rng.standard_normal((60, 3)), columns=["WM", "A", "B"]).to_csv(path, index=False)
    bold = cleaned(bold=path)
    assert (bold.sites, bold.tr, bold.applied["confounds"]) == (["A", "B"], None, ["WM"])
    for options in ({"needs_tr": True}, {"settings": {"high_pass": 0.01}}):
        with pytest.raises(InputError, match=r"\(TR\).*missing"):
            cleaned(bold=path, **options)
    with pytest.raises(InputError, match="cannot be seconds"):
        cleaned(bold=path, tr=2000)


def test_prepared_arrays_stay_as_they_are(tmp_path, rng, cleaned):
    arrays = {"bold": 5 + rng.standard_normal((4, 20)), "vertices": rng.standard_normal((4, 3))}
    faces = np.array([[0, 1, 2], [1, 2, 3]])
    savemat(tmp_path / "a.mat", arrays | {"faces": faces + 1, "laplacian": sparse.eye_array(4)})
    np.savez(tmp_path / "a.npz", **arrays, faces=faces, laplacian=np.eye(4))
    for path in (tmp_path / "a.mat", tmp_path / "a.npz"):
        prepared = read_prepared(path)
        assert np.array_equal(prepared.faces, faces)
        assert np.array_equal(prepared.laplacian.toarray(), np.eye(4))
        assert np.allclose(cleaned(arrays=path).series, arrays["bold"], atol=1e-5)
    with pytest.raises(InputError, match="lacks `leadfield`"):
        prepared.require("bold", "leadfield")


def test_prepared_eeg_and_fmri_of_different_lengths_are_named(tmp_path):
    np.savez(tmp_path / "a.npz", spectrum=np.ones((3, 5, 38)), bold=np.ones((9, 40)))
    with pytest.raises(InputError, match=r"a\.npz.*differ in length.*38 volumes.*40"):
        read_prepared(tmp_path / "a.npz")


def test_the_nitime_image_is_refused_as_native(real_data, cleaned):
    with pytest.raises(InputError, match="not in MNI space"):
        cleaned(bold=real_data / "nitime-fmri/fmri1.nii.gz")
