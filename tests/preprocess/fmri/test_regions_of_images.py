"""Atlases, CIFTI, and the corners of fMRIPrep's output."""

import mne
import nibabel as nib
import numpy as np
import pytest
from nibabel import cifti2, gifti
from nilearn.maskers import NiftiLabelsMasker
from nilearn.signal import clean

from dynconn.errors import InputError
from dynconn.io.fmri.files import confounds_file
from dynconn.io.layouts.fmriprep import find_fmriprep_recordings
from dynconn.io.stored.quality import QualityLog
from dynconn.methods.bold_regression import nuisance_regressors, residuals
from dynconn.methods.head.cortex import fsaverage5, package_folder, template_cortex
from dynconn.preprocess.fmri.reading import read_run
from dynconn.settings.fmri import FmriSettings
from dynconn.settings.recording import Recording

MNI = "space-MNI152NLin2009cAsym_desc-preproc_bold.nii.gz"


def read(path, tr=None, **settings):
    recording = Recording(subject="01", bold=path, tr=tr)
    return read_run(recording, FmriSettings(**settings), False, QualityLog("01"))


def save(path, data, size):
    nib.Nifti1Image(data.astype(np.float32), np.diag([size, size, size, 1.0])).to_filename(path)
    return path


@pytest.fixture
def atlas(tmp_path):
    labels = np.zeros((24, 12, 12))
    labels[:5], labels[7:11, :5], labels[20:] = 10, 17, 49
    return save(tmp_path / "atlas.nii.gz", labels, 2)


def test_an_atlas_gives_nilearns_means_under_their_names(tmp_path, rng, atlas):
    image = save(tmp_path / f"sub-01_{MNI}", rng.standard_normal((6, 6, 6, 20)), 4)
    (tmp_path / "atlas.tsv").write_text("index\tname\n10\tThalamus\n17\tHippocampus\n49\tFar\n")
    run = read(image, 2, atlas=atlas)
    with pytest.warns(UserWarning, match="labels were removed"):
        theirs = NiftiLabelsMasker(atlas, standardize=None).fit_transform(image)
    assert run.sites == ["Thalamus", "Hippocampus", "Far"]
    assert run.series[:2] == pytest.approx(theirs.T, abs=1e-5)
    assert np.isnan(run.series[2]).all()
    assert run.lacks_confounds


def test_overlapping_maps_give_their_own_series(tmp_path, rng):
    maps, series = rng.uniform(size=(5, 5, 5, 3)), rng.standard_normal((3, 20))
    image, atlas = save(tmp_path / "a.nii", maps @ series, 4), save(tmp_path / "b.nii", maps, 4)
    assert read(image, 2, atlas=atlas).series == pytest.approx(series, abs=1e-4)


@pytest.mark.parametrize(
    ("space", "message"), [("T1w", "not in MNI"), ("MNIInfant_cohort-2", "not in adult MNI")]
)
def test_an_image_in_another_space_is_refused(tmp_path, rng, atlas, space, message):
    image = save(tmp_path / f"sub-01_space-{space}_bold.nii", rng.normal(size=(6, 6, 6, 20)), 4)
    for settings in ({}, {"atlas": atlas}):
        with pytest.raises(InputError, match=message):
            read(image, 2, **settings)


def test_dense_and_parcellated_cifti_agree(tmp_path, rng):
    def write(name, data, *axes):
        cifti2.Cifti2Image(data.astype(np.float32), axes).to_filename(tmp_path / name)
        return tmp_path / name

    surface = cifti2.BrainModelAxis.from_surface
    deep = cifti2.BrainModelAxis.from_mask(np.ones((2, 1, 1)), "thalamus_left", np.eye(4))
    sites = surface(np.array([1, 2, 4, 5]), 6, "cortex_left") + deep
    time, data = cifti2.SeriesAxis(0, 0.72, 20), rng.standard_normal((20, 6))
    means = data.reshape(20, 3, 2).mean(axis=2)
    dense = write("a.dtseries.nii", data, time, sites)
    # The atlas also covers the medial wall, which the data leave out.
    table = cifti2.LabelAxis(["x"], [{n: (name, (0, 0, 0, 1)) for n, name in enumerate("?ABC")}])
    labels = np.array([[0, 1, 1, 0, 2, 2, 3, 3]])
    atlas = write("a.dlabel.nii", labels, table, surface(np.arange(6), 6, "cortex_left") + deep)
    parcels = [(name, sites[2 * n : 2 * n + 2]) for n, name in enumerate("ABC")]
    parcellated = write(
        "a.ptseries.nii", means, time, cifti2.ParcelsAxis.from_brain_models(parcels)
    )
    for run in (read(dense, atlas=atlas), read(parcellated)):
        assert (run.sites, run.tr) == (list("ABC"), 0.72)
        assert run.series == pytest.approx(means.T, abs=1e-6)
    assert read(dense).sites == ["cortex_left", "thalamus_left"]
    other = write("b.dlabel.nii", labels, table, surface(np.arange(8), 8, "cortex_left"))
    with pytest.raises(InputError, match="differ in their meshes"):
        read(dense, atlas=other)
    with pytest.raises(InputError, match="holds no time series"):
        read(atlas)


@pytest.mark.parametrize("cut_from_fsaverage5", [False, True])
def test_fsaverage4_reaches_the_right_vertices(tmp_path, rng, cut_from_fsaverage5):
    sphere, weights = fsaverage5("sphere", "left")[0] / 100, rng.standard_normal((3, 20))
    icosahedra = package_folder("mne") / "data/icos.fif.gz"
    points = mne.read_bem_surfaces(icosahedra, s_id=9004, verbose=False)["rr"]
    series = (sphere[:2562] if cut_from_fsaverage5 else points) @ weights
    for side in "LR":
        volumes = [gifti.GiftiDataArray(volume.astype(np.float32)) for volume in series.T]
        path = tmp_path / f"hemi-{side}_space-fsaverage4_bold.func.gii"
        gifti.GiftiImage(darrays=volumes).to_filename(path)
    expected = sphere[template_cortex(1284).vertices] @ weights
    assert read(path, 2, n_sources=1284).series == pytest.approx(expected, abs=0.15)


@pytest.mark.parametrize("kept", ["_echo-2_part-mag", "_part-mag", ""])
def test_confounds_are_found_with_or_without_echo_and_part(tmp_path, kept):
    (table := tmp_path / f"sub-01_task-a{kept}_desc-confounds_timeseries.tsv").touch()
    bold = tmp_path / f"sub-01_task-a_echo-2_part-mag_{MNI}"
    assert confounds_file(Recording(subject="01", bold=bold)) == table


def test_the_best_of_fmripreps_files_is_taken(tmp_path):
    best_first = [
        "hemi-L_space-fsaverage6_bold.func.gii",
        "hemi-L_space-fsaverage4_bold.func.gii",
        "hemi-L_space-fsaverage3_bold.func.gii",
        f"part-mag_{MNI}",
        "space-fsLR_den-91k_bold.dtseries.nii",
        "space-MNIInfant_cohort-2_desc-preproc_bold.nii.gz",
    ]
    (folder := tmp_path / "sub-01/func").mkdir(parents=True)
    files = [folder / f"sub-01_task-a_{name}" for name in (*best_first, f"part-phase_{MNI}")]
    for file in files:
        file.touch()
    for atlas, fitting in (("a.nii", files[3]), ("a.dlabel.nii", files[4])):
        assert find_fmriprep_recordings(tmp_path, atlas=tmp_path / atlas)[0].bold == fitting
    for file in files[:-1]:
        assert [row.bold for row in find_fmriprep_recordings(tmp_path)] == [file]
        file.unlink()


@pytest.mark.filterwarnings("ignore:From release 0.14")
def test_the_cleaning_equals_nilearns(rng):
    series, good = rng.standard_normal((4, 100)), np.arange(100) >= 5
    terms = nuisance_regressors(rng.standard_normal((100, 3)), 0.01, 2)
    theirs = clean(
        series.T[good], confounds=terms[good, :-1], standardize=None, standardize_confounds=False
    )
    assert residuals(series, terms, good)[:, good] == pytest.approx((theirs - theirs.mean(0)).T)
