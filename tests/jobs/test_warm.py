"""Jobs that are forked from a warm process behave as plain ones, and end with the run."""

import json
import os
import stat
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from dynconn.errors import problem_file
from dynconn.jobs import launch
from support import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux forks jobs.")
STAND_IN_FOR_SNAKEMAKE = """
import os
from dynconn.jobs.keeper import keep_warm
keep_warm()
print(os.environ.get("DYNCONN_DOOR", ""), flush=True)
input()
"""


class Run:
    def __init__(self, folder, **variables):
        self.folder = folder
        self.process = psutil.Popen(
            [sys.executable, "-c", STAND_IN_FOR_SNAKEMAKE],
            env={"PYTHONPATH": ROOT / "workflow"} | variables,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        self.door = self.process.stdout.readline().strip()

    def start(self, output, step="report.inputs", **variables):
        job = psutil.Popen(
            [sys.executable, "-P", launch.__file__, step, "log"],
            env={launch.DOOR_VARIABLE: self.door, "OMP_NUM_THREADS": "1"} | variables,
            cwd=self.folder,
            stdin=subprocess.PIPE,
        )
        job.stdin.write(json.dumps({"files": [], "checksums": output}).encode())
        job.stdin.close()
        return job

    def start_stuck(self):
        """A launcher and its fork, which waits for ever to write into a pipe."""
        os.mkfifo(self.folder / "pipe")
        job = self.start("pipe")
        while job.poll() is None and not (self.folder / "log").exists():
            psutil.wait_procs([job], timeout=0.02)
        (warm,) = self.process.children()
        return job, warm, *warm.children()


@pytest.fixture
def run(tmp_path):
    run = Run(tmp_path)
    yield run
    run.process.communicate("\n")


def has_ended(process):
    """The machine's first process may be slow to collect an orphan."""
    for _ in range(500):
        if not psutil.wait_procs([process], timeout=0.02)[1] or process.status() == "zombie":
            return True
    return False


def test_jobs_share_one_process_per_environment(run, tmp_path):
    assert [run.start(name).wait() for name in "ab"] == [0, 0]
    assert (tmp_path / "b").read_text() == "[]"
    assert (tmp_path / "log").read_text().startswith("Finished in")
    assert len(run.process.children()) == 1
    assert run.start("c", CONDA_PREFIX="other").wait() == 0
    assert len(run.process.children()) == 2


def test_the_door_is_private_and_all_is_gone_after_the_run(tmp_path):
    run = Run(tmp_path)
    assert run.start("a").wait() == 0
    assert stat.S_IMODE(Path(run.door).parent.stat().st_mode) == 0o700
    (warm,) = run.process.children()
    run.process.communicate("\n")
    assert not warm.is_running() and not Path(run.door).parent.exists()


@pytest.mark.parametrize(
    ("step", "cause"), [("report.inputs", "FileNotFoundError"), ("absent", "ModuleNotFoundError")]
)
def test_a_failure_reaches_the_log_and_the_user(run, tmp_path, step, cause):
    assert run.start("no/folder", step).wait() == 1
    assert "Traceback" in (tmp_path / "log").read_text()
    assert cause in (tmp_path / problem_file("log")).read_text()
    assert run.start("a").wait() == 0


def test_a_killed_run_takes_all_with_it(tmp_path):
    run = Run(tmp_path)
    job, warm, fork = run.start_stuck()
    run.process.kill()
    run.process.communicate()
    assert job.wait(10) != 0
    assert has_ended(fork) and has_ended(warm) and not Path(run.door).parent.exists()


@pytest.mark.parametrize("victim", ["launcher", "fork"])
def test_launcher_and_fork_end_together(run, victim):
    job, _, fork = run.start_stuck()
    (job if victim == "launcher" else fork).kill()
    assert job.wait(10) != 0 and has_ended(fork)
    assert run.start("a").wait() == 0


def test_a_warm_process_that_died_is_replaced(run):
    run.start("a").wait()
    run.process.children()[0].kill()
    assert [run.start(name).wait() for name in "bc"] == [0, 0]


@pytest.mark.parametrize("case", ["switched off", "long path", "threads"])
def test_unusual_jobs_start_the_plain_way(tmp_path, case):
    (deep := tmp_path / ("x" * 110)).mkdir()
    variables = {"switched off": {"DYNCONN_WARM": "0"}, "long path": {"TMPDIR": str(deep)}}
    run = Run(tmp_path, **variables.get(case, {}))
    assert run.start("a", OMP_NUM_THREADS="2" if case == "threads" else "1").wait() == 0
    assert (tmp_path / "a").exists() and not run.process.children()
    run.process.communicate("\n")
