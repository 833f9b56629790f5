"""`dynconn check` never passes a study that the first job refuses."""

import mne
import nibabel
import numpy as np
import pytest

from dynconn.cli.main import main
from dynconn.settings.simulations.eeg_fmri import EegFmri
from dynconn.steps.simulate import eeg_fmri
from lab import ONSETS, SITES, Lab, as_raw, background, signal, write_edf

GO = [(onset, None, "go") for onset in ONSETS]


def test_it_shows_what_is_taken_and_what_is_left_out(tmp_path, capsys):
    data = background(size=10)
    data[2] = 0
    file = write_edf(
        tmp_path / "a.edf", data, signal("Airflow", data[0]), signal("X2", data[1]), events=GO
    )
    status, output = Lab(file).check(capsys)
    assert status == 0 and {file.name for file in tmp_path.iterdir()} == {
        "a.edf",
        "config.yaml",
        "recordings.tsv",
    }
    for line in (
        "Channels    F3, F4, C3, Cz, C4, Pz, O1, O2",
        "Left out    Airflow (not scalp EEG)",
        "Left out    X2 (no known scalp position)",
        "Trials      go (30) usable",
        "Bad         C3 will be dropped",
    ):
        assert line in output


@pytest.mark.parametrize(
    ("n_flat", "sections", "message"),
    [
        (6, {}, "only 2 of its 8 channels are usable"),
        (0, {"preprocess": {"channels": ["Cz", "Elbow"]}}, "lacks Elbow"),
        (0, {"epochs": {"reject": 5}}, "No event gives any subject 5 usable trials"),
        (0, {"epochs": {"window": None, "baseline": [3, 4]}}, "`epochs.baseline` lies outside"),
    ],
)
def test_faults_that_only_cleaning_shows(tmp_path, capsys, n_flat, sections, message):
    data = background(size=10)
    data[:n_flat] = 0
    lab = Lab(write_edf(tmp_path / "a.edf", data, events=GO), **sections)
    status, output = lab.check(capsys)
    assert status == 1 and message in output
    assert "No problems found in the headers and events." in lab.check(capsys, "--quick")[1]


@pytest.mark.parametrize(
    ("bold", "row", "message"),
    [
        ("a.nii", {}, "a.nii"),
        ("a.tsv", {"tr": 2000}, "cannot be seconds"),
        ("a.tsv", {"tr": 2, "confounds": "short.tsv"}, "has 50 rows, but the fMRI has 100"),
        ("twice.tsv", {"tr": 2}, "twice.tsv"),
    ],
)
def test_fmri_is_opened(tmp_path, capsys, rng, bold, row, message):
    nibabel.Nifti1Image(np.ones((4, 4, 4), "f4"), np.eye(4)).to_filename(tmp_path / "a.nii")
    for name, n_rows, header in (
        ("a", 100, "A B C"),
        ("short", 50, "x y z"),
        ("twice", 100, "A B"),
    ):
        np.savetxt(
            tmp_path / f"{name}.tsv", rng.normal(size=(n_rows, 3)), header=header, comments=""
        )
    lab = Lab(tmp_path / bold, {"path": "", "bold": bold} | row, analyses={"granger": {}})
    status, output = lab.check(capsys)
    assert status == 1 and message in output.partition("Problem:")[2]


def test_windows_is_pointed_to_wsl(monkeypatch, capsys):
    monkeypatch.setattr("dynconn.system.sys", type("Windows", (), {"platform": "win32"}))
    assert main(["init"]) == 1 and "wsl --install" in capsys.readouterr().err


def test_seizure_detection_is_checked_too(tmp_path, capsys):
    lab = Lab(write_edf(tmp_path / "a.edf", background(size=10, rate=32)), analyses={"seizure": {}})
    status, output = lab.check(capsys)
    assert status == 1 and "too slowly" in output


@pytest.mark.parametrize(
    ("names", "sections", "message"),
    [
        (SITES, {"analyses": {"contrast": {}}}, "nothing to compare: there is one condition, 'go'"),
        (SITES, {"analyses": {"erp": {"channels": "PZZ"}}}, "`erp.channels` names 'PZZ'"),
        ([*"12345678"], {"analyses": {"erp": {}}}, "the channels have no positions"),
        (SITES, {"analyses": {"transitions": {"events": "goo"}}}, "Did you mean 'go'"),
        (SITES, {"analyses": {"seizure": {"labels": "goo"}}}, "Did you mean 'go'"),
        ([*"12345678"], {"preprocess": {"ica": "iclabel"}}, "iclabel"),
    ],
)
def test_what_a_later_job_would_refuse(tmp_path, capsys, names, sections, message):
    file = write_edf(tmp_path / "a.edf", background(size=10), names=names, events=GO)
    status, output = Lab(file, **sections).check(capsys)
    assert status == 1 and message in output.partition("Problem:")[2]


def test_epochs_are_no_continuous_eeg(tmp_path, capsys):
    mne.Epochs(as_raw(background(), events=["go"])).save(tmp_path / "a-epo.fif")
    lab = Lab(tmp_path / "a-epo.fif", epochs={"window": None}, analyses={"transitions": {}})
    assert "`transitions` needs continuous EEG" in lab.check(capsys, "--quick")[1]


def test_ica_is_tried_where_it_may_fail(tmp_path, capsys):
    as_raw(background(size=10), events=["go"]).crop(0, 15).save(tmp_path / "a_raw.fif")
    status, output = Lab(tmp_path / "a_raw.fif", preprocess={"ica": "iclabel"}).check(capsys)
    assert status == 1 and "s of good signal" in output


def test_recurrence_on_eeg_asks_for_no_fmri(tmp_path, capsys):
    file = write_edf(tmp_path / "a.edf", background(size=10), names=SITES, events=GO)
    assert Lab(file, analyses={"recurrence": {}}).check(capsys)[0] == 0


def test_fusion_is_tried_with_its_overrides(tmp_path, capsys):
    simulation = EegFmri(kind="eeg_fmri", duration=60, artefact=0)
    (row,) = simulation.recordings(tmp_path, "01")
    eeg_fmri.run(tmp_path / "truth", [row], simulation, 0)
    (row.path.parent / "o.csv").write_text("subject,item,name,action\n01,channel,Nose,drop")
    sections = {"preprocess": {"overrides": "o.csv"}, "analyses": {"fusion": {}}}
    status, output = Lab(row.path, {"bold": row.bold, "tr": 2}, **sections).check(capsys)
    assert status == 1 and "the channel 'Nose'" in output
