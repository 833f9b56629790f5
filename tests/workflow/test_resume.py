"""A run that is killed again and again on one core ends as an unbroken run on two."""

import os
import signal
import subprocess
import sys
import time

from support import ROOT, snakemake

STUDY = {
    "data": {"simulate": {"kind": "flanker", "subjects": 2, "trials": 8}},
    "preprocess": {"ica": True},
    "epochs": {"conditions": {"error": ["wrong_left", "wrong_right"]}},
    "analyses": {"states": {"measures": "plv", "surrogates": 19, "bootstraps": 3}},
}
CONFIG = {"seed": 3, "studies": {"s": STUDY}}
# Each is killed the moment that it has written this file, before its job has finished.
KILLED_AT = (
    "results/s/simulated/sub-0?/*",
    "results/s/preprocessed/*/cleaned/*.fif",
    "results/s/states/change_points.tsv",
    "results/s/provenance.json",
)


def tables(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.glob("results/**/*.tsv")}


def test_kills_and_cores_do_not_change_the_tables(tmp_path):
    unbroken, killed = tmp_path / "unbroken", tmp_path / "killed"
    snakemake(unbroken, CONFIG)
    killed.mkdir()
    command = [sys.executable, "-m", "snakemake", "--snakefile", ROOT / "Snakefile", "--cores", "1"]
    command += ["--configfile", unbroken / "study.yaml"]
    for pattern in KILLED_AT:
        run = subprocess.Popen(command, cwd=killed, start_new_session=True)
        while run.poll() is None and not any(killed.glob(pattern)):
            time.sleep(0.005)
        assert run.poll() is None, f"The run ended before it wrote {pattern}."
        os.killpg(run.pid, signal.SIGKILL)
        run.wait()
        assert any(killed.glob(".snakemake/locks/*"))
    subprocess.run(command, cwd=killed, check=True)
    assert len(tables(unbroken)) > 10
    assert tables(killed) == tables(unbroken)
    assert (killed / "reports/s.html").read_bytes() == (unbroken / "reports/s.html").read_bytes()


def test_the_lock_of_a_living_run_is_left_alone(tmp_path):
    lock = tmp_path / ".snakemake/locks/0.output.lock"
    script = (
        "from dynconn.jobs.presence import *; announce_presence(True); print(flush=True); input()"
    )
    command = [sys.executable, "-c", script]
    options = {"cwd": tmp_path, "env": {"PYTHONPATH": ROOT / "workflow"}, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, stdin=subprocess.PIPE, **options) as living:
        living.stdout.readline()
        lock.parent.mkdir()
        lock.touch()
        subprocess.run(command, input=b"\n", check=True, **options)
        assert lock.exists()
        living.communicate(b"\n")
    subprocess.run(command, input=b"\n", check=True, **options)
    assert not lock.exists()
