import re

import pytest

from dynconn.cli.main import main
from dynconn.cli.run import snakemake_command
from dynconn.simulate.scalp import CAP_32
from support import ROOT, plain_eeg


@pytest.fixture
def folder(tmp_path, rng, monkeypatch):
    for subject in ("anna", "ben"):
        (tmp_path / subject).mkdir()
        plain_eeg(rng, [*CAP_32[:4], "ECG"]).save(tmp_path / subject / "task_raw.fif")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_init_lists_the_recordings_and_check_describes_them(folder, capsys):
    assert main(["init"]) == main(["check"]) == 0
    output = capsys.readouterr().out
    for finding in ("2: anna, ben", "4 channels at 128 Hz", "ECG (not scalp EEG)", "left (16)"):
        assert finding in output
    assert not (folder / "results").exists()


def test_the_starters_commented_settings_are_valid_and_check_names_every_problem(folder, capsys):
    main(["init"])
    config = folder / "config.yaml"
    config.write_text(re.sub("(?m)^    # ", "    ", config.read_text()))
    assert main(["check", "config.yaml"]) == 1
    assert "no event of the condition 'error' in subject anna, ben" in capsys.readouterr().out
    for file in folder.glob("*/*.fif"):
        file.write_bytes(b"")
    assert main(["check"]) == 1
    assert capsys.readouterr().out.count("task_raw.fif is empty") == 2


def test_init_overwrites_nothing(folder, capsys):
    (folder / "recordings.tsv").write_text("mine")
    assert (main(["init", str(folder)]), main(["init", str(folder)])) == (0, 1)
    assert "exists already" in capsys.readouterr().err
    assert (folder / "recordings.tsv").read_text() == "mine"


def test_init_recognises_bids(folder):
    (folder / "dataset_description.json").write_text("{}")
    main(["init"])
    assert "bids: ." in (folder / "config.yaml").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["gone.yaml"], "gone.yaml does not exist"), (["-n", "my.yaml"], "Name the config first")],
)
def test_run_never_takes_a_misplaced_config_for_the_demo(folder, capsys, arguments, message):
    assert main(["run", *arguments]) == 1
    assert message in capsys.readouterr().err


def test_run_uses_all_cores_unless_told_and_finds_its_profile():
    assert snakemake_command(["-n"])[-3:] == ["--cores", "all", "-n"]
    assert all("all" not in snakemake_command([option]) for option in ("-c1", "-nc", "--jobs=2"))
    profile = ["--profile", str(ROOT / "workflow/profiles/slurm")]
    assert snakemake_command(["--profile=slurm"])[-3:] == [str(ROOT / "Snakefile"), *profile]
