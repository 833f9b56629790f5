"""What `dynconn live` refuses, and its LSL input."""

import importlib.util
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from dynconn.cli.main import main
from watching import environment


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--replay absent.edf", "absent.edf"),
        ("--replay eeg.csv --sfreq 128", "Here that is --unit"),
        ("--replay eeg.csv --unit uV", "Here that is --sfreq"),
        ("--record old.vhdr", "old.eeg exists"),
        ("--record new.edf", "ending in .vhdr"),
        ("--config two.yaml", "(rest, task). Name one with --study"),
        ("--config two.yaml --study rets", "Did you mean 'rest'"),
        ("--lsl", "pip install '.[live]'"),
    ],
)
def test_bad_input_gets_its_cause_and_its_fix(tmp_path, monkeypatch, capsys, arguments, words):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, "mne_lsl", None)
    Path("eeg.csv").write_text("Fz,Cz\n" + "1.5,2.5\n3.5,1.5\n" * 200)
    Path("old.eeg").write_text("kept")
    Path("two.yaml").write_text("studies: {rest: {data: {table: a}}, task: {data: {table: b}}}")
    assert main(["live", "--port", "0", *arguments.split()]) == 1
    assert words in capsys.readouterr().err
    assert Path("old.eeg").read_text() == "kept" and len(list(tmp_path.iterdir())) == 3


@pytest.mark.parametrize("arguments", ["--speed 0", "--speed nan", "--port 70000", "--names Cz"])
def test_impossible_options_are_refused(capsys, arguments):
    with pytest.raises(SystemExit):
        main(["live", *arguments.split()])
    assert f"error: {arguments.split()[0]}" in capsys.readouterr().err


def test_an_lsl_stream_is_shown_shared_and_recorded_through_its_faults(tmp_path):
    """LSL searches by multicast and --share listens everywhere, so they get a network namespace."""
    if not importlib.util.find_spec("mne_lsl"):
        pytest.skip("mne-lsl is not installed")
    if not (shutil.which("unshare") and shutil.which("ip")):
        pytest.skip("a network namespace needs unshare and ip")
    for options in ([], ["--map-root-user"]):
        inside = [
            "unshare",
            *options,
            "--net",
            "--uts",
            "sh",
            "-c",
            'ip link set lo up && exec "$@"',
            "sh",
        ]
        if subprocess.run([*inside, "true"], capture_output=True).returncode == 0:
            break
    else:
        pytest.skip("this user may not make a network namespace")
    command = [*inside, sys.executable, Path(__file__).with_name("lsl_scenario.py"), tmp_path]
    command.append(Path("/proc/self/ns/uts").readlink())
    result = subprocess.run(command, env=environment(), capture_output=True, text=True)
    assert result.returncode == 0, result.stdout[-2000:] + result.stderr[-4000:]
