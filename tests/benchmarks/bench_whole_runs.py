"""Whole runs on two cores, with Snakemake's own time and that of every job."""

import compileall
import os
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import yaml
from measure import ROOT, Result, measured

RELEASE = "297ae21"
CONDITIONS = {"error": ["wrong_left", "wrong_right"], "correct": ["correct_left", "correct_right"]}
# Made by a process of its own, as a child's peak memory is never below its parent's.
RECORDINGS = """
import sys, mne, numpy as np
sys.path[:0] = sys.argv[1:3]
from support import plain_eeg
names, rows = mne.channels.make_standard_montage("biosemi64").ch_names, ["subject\\tpath"]
for number in range(int(sys.argv[3])):
    plain_eeg(np.random.default_rng(number), names, seconds=504).save(f"{number}_raw.fif")
    rows.append(f"{number}\\t{number}_raw.fif")
open("recordings.tsv", "w").write("\\n".join(rows))
"""


def timed_run(folder, command):
    """Processor seconds, the megabytes of the largest process, and seconds on the clock."""
    started = time.perf_counter()
    return *measured(folder, command), time.perf_counter() - started


def workflow(folder, study, *targets, root=ROOT):
    compileall.compile_dir(root / "workflow", quiet=1)  # As `pip install` does.
    folder.mkdir(exist_ok=True)
    (folder / "study.yaml").write_text(yaml.safe_dump({"studies": {"s": study}}))
    options = ["--snakefile", root / "Snakefile", "--cores", 2, "--configfile", "study.yaml"]
    return timed_run(folder, ["-m", "snakemake", *targets, *options])


def whole_run(task, ours, peer="", theirs=None):
    """The row for what `timed_run` gave. Its time is the clock's, which is what a user waits."""
    note = f"processor time {ours[0]:.1f} s" + (f" against {theirs[0]:.1f} s" if theirs else "")
    return Result(f"Whole run: {task}", ours[2], peer, theirs and theirs[2], ours[1], note)


def bench_arithmetic_study():
    table = Path(os.environ.get("DYNCONN_TEST_DATA", ""), "arithmetic/recordings.tsv").absolute()
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True)
    if archive.returncode or not table.exists():
        return []
    study = {"data": {"table": str(table)}, "analyses": {"contrast": {}}}
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        subprocess.run(["tar", "-x"], input=archive.stdout, cwd=folder, check=True)
        ours, theirs = workflow(folder / "a", study), workflow(folder / "b", study, root=folder)
    task = "`contrast` on 44 real recordings, from EDF to the report"
    return whole_run(task, ours, f"dynconn 0.1.0 ({RELEASE})", theirs)


def bench_cortex(n_subjects=30):
    bands = {"theta": [4, 7], "alpha": [8, 13], "beta": [13, 30]}
    study = {"data": {"table": "recordings.tsv"}, "epochs": {"window": [-1, 1]}}
    rows = []
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        measured(folder, ["-c", RECORDINGS, ROOT / "workflow", ROOT / "tests", n_subjects])
        for analysis, measure in (("contrast", "measure"), ("states", "measures")):
            study["analyses"] = {analysis: {"space": "cortex", "bands": bands, measure: "dwpli"}}
            (folder / analysis).mkdir()
            study["data"]["table"] = str(folder / "recordings.tsv")
            task = f"`{analysis}` on the cortex, {n_subjects} subjects × 64 channels × "
            task += "200 trials, `dwpli` in three bands"
            rows.append(whole_run(task, workflow(folder / analysis, study)))
    return rows


def bench_files_to_networks():
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        files = [f"results/s/simulated/sub-{number:02}" for number in range(1, 13)]
        workflow(folder, {"data": {"simulate": "flanker"}}, *files)
        bids = folder / "results/s/simulated"
        study = {
            "data": {"bids": str(bids)},
            "preprocess": {"band": [1, 40]},
            "epochs": {"window": [-1, 1], "conditions": CONDITIONS},
            "analyses": {"states": {"band": [4, 7], "measures": ["plv", "wpli"]}},
        }
        ours = workflow(folder / "ours", study, "connectivity")
        theirs = timed_run(folder, [Path(__file__).with_name("plain_script.py"), bids])
        assert len(list(folder.glob("ours/results/s/states/subjects/*.nc"))) == 12
        assert len(list(folder.glob("*.npy"))) == 24
    task = "12 BIDS recordings to PLV and wPLI over time"
    return whole_run(task, ours, "a plain script with MNE and mne-connectivity", theirs)
