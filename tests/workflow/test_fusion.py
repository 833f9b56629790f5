import json

import nibabel
import numpy as np
import pytest
import xarray as xr

from dynconn.errors import InputError
from dynconn.io.results import read_json, read_table
from dynconn.settings.analyses.fusion import FusionSettings
from dynconn.settings.preprocess import PreprocessSettings
from dynconn.settings.recording import Recording
from dynconn.settings.simulations.eeg_fmri import EegFmri
from dynconn.simulate.eeg_fmri_scoring import score_atoms
from dynconn.steps.fmri import clean
from dynconn.steps.fusion import align, fit, glm, group, section
from dynconn.steps.simulate import eeg_fmri
from support import snakemake

LEAN = {"n_sources": 1284, "restarts": 1}


def analyse(folder, row, settings, truth=()):
    """The rules' steps for one subject, in this process. Returns the atoms and the section."""
    cleaning, aligned = PreprocessSettings(), folder / "aligned.nc"
    clean.run(folder / "bold", [row], True, settings)
    align.run(folder / "bold", aligned, folder / "eeg.tsv", [row], settings, cleaning, 0)
    fit.run(aligned, folder / "fit", row.subject, settings, 0)
    glm.run(aligned, folder / "glm.nc", folder / "peak.tsv", row.subject, settings)
    names = ("atoms", "orders", "penalties", "pairings", "glm", "group", "quality")
    files = {name: folder / f"{name}.tsv" for name in names}
    files |= {"maps": folder / "group.nc", "fits": [folder / "fit"]}
    inputs = {"peaks": [folder / "peak.tsv"], "cleaned": [folder / "bold"]}
    group.run(**files, **inputs, logs=[folder / "eeg.tsv"], seed=0)
    drawn = {"section": folder / "section.json", "figures": folder / "figures"}
    drawn |= {"glm_maps": [folder / "glm.nc"], "truth": list(truth)}
    section.run(**files, **drawn, settings=settings, cleaning=cleaning)
    return read_table(files["atoms"]), read_json(folder / "section.json")


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("scanner")
    study = {"data": {"simulate": "eeg_fmri"}, "analyses": {"fusion": LEAN}}
    snakemake(folder, {"studies": {"scanner": study}})
    return folder / "results/scanner"


@pytest.mark.parametrize("subject", ["01", "02"])
def test_the_three_planted_sources_come_back(demo, subject):
    atoms = read_table(demo / "fusion/atoms.tsv").query("subject == @subject")
    truth = read_json(demo / f"simulated/derivatives/truth/sub-{subject}/truth.json")
    assert score_atoms(truth["fusion_sources"], atoms)["recovered"].tolist() == [True] * 3
    assert atoms.query("not background")["kind"].tolist() == ["common", "eeg", "fmri"]
    common = atoms.iloc[0]
    assert common["significant"] and common["peak_correlation"] < 0 and 4 <= common["peak_lag"] <= 8
    peak = read_table(demo / "fusion/glm.tsv").query("subject == @subject").iloc[0]
    assert peak["z_score"] < -5 and peak["region"] == "right occipital"


def test_the_group_summary_and_the_report_tell_of_the_shared_source(demo):
    summary = read_table(demo / "fusion/group.tsv").query("not background")
    assert summary["kind"].tolist() == ["common", "eeg", "fmri"]
    assert summary["n_subjects"].tolist() == [2, 2, 2]
    page = (demo.parents[1] / "reports/scanner.html").read_text(encoding="utf-8")
    assert "In 2 of 2 subjects, EEG and fMRI have a common atom in the right occipital" in page
    assert "still in the EEG" not in page
    assert read_table(demo / "quality.tsv")["action"].tolist().count("corrected") == 2
    with xr.open_dataset(demo / "fusion/subjects/01/fit/atoms.nc") as arrays:
        assert all(np.isfinite(values).all() for values in arrays.data_vars.values())


def test_without_a_shared_source_the_report_claims_none(tmp_path):
    simulation = EegFmri(kind="eeg_fmri", shared=False)
    (row,) = simulation.recordings(tmp_path, "01")
    eeg_fmri.run(tmp_path / "truth", [row], simulation, 0)
    settings = FusionSettings(n_sources=1284, restarts=0, sparsity=2.4, smoothness=1)
    atoms, record = analyse(tmp_path, row, settings, [tmp_path / "truth"])
    assert atoms.query("not background")["kind"].tolist() == ["eeg", "eeg", "fmri", "fmri"]
    assert record["finding"].startswith("No source is common")


def test_the_finding_of_the_thesis_comes_back_for_two_seeds(tmp_path, real_data):
    row = Recording(subject="01", name="rest", arrays=real_data / "karahan-fusion/arrays.mat")
    atoms, record = analyse(tmp_path, row, FusionSettings(restarts=1))
    assert "occipital cortex, with its peak at bin 2" in record["finding"]
    assert "restarts" in json.dumps(record["blocks"])
    fit.run(tmp_path / "aligned.nc", tmp_path / "fit", "01", FusionSettings(restarts=0), 1)
    for table in (atoms, read_table(tmp_path / "fit/atoms.tsv")):
        (common,) = table.query("kind == 'common'").itertuples()
        assert common.y < -65 and common.peak_frequency in (23, 24)
        assert common.correlation == pytest.approx(-0.3346, abs=0.07)
    for impossible in ({"eeg_atoms": 40}, {"max_lag": 5}):
        with pytest.raises(InputError, match=next(iter(impossible))):
            fit.run(
                tmp_path / "aligned.nc", tmp_path / "fit", "01", FusionSettings(**impossible), 0
            )


def test_an_image_outside_mni_space_is_refused(tmp_path):
    path = tmp_path / "sub-01_task-rest_space-T1w_bold.nii"
    nibabel.Nifti1Image(np.ones((4, 4, 4, 30), np.float32), np.eye(4)).to_filename(path)
    with pytest.raises(InputError, match="MNI"):
        analyse(tmp_path, Recording(subject="01", bold=path, tr=2), FusionSettings())
