"""Time and memory at the usual size and at ten times it. Each job runs as on a cluster."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

from measure import ROOT, Result, measured

# Made by a process of its own, as a child's peak memory is never below its parent's.
RECORDING = """
import sys, mne, numpy as np
sys.path[:0] = sys.argv[1:3]
from support import plain_eeg
minute = plain_eeg(np.random.default_rng(0), seconds=60, sfreq=512.0)
raw = mne.io.RawArray(np.tile(minute.get_data(), int(sys.argv[3])), minute.info)
onsets = np.arange(2, raw.duration - 2, 2.5)
raw.set_annotations(mne.Annotations(onsets, 0, "go")).save("a_raw.fif")
"""
RELABEL = """
import sys, numpy as np, xarray as xr
one, rng = xr.load_dataset("one.nc"), np.random.default_rng(0)
for number in range(int(sys.argv[1])):
    noisy = one["network"] * rng.uniform(0.8, 1.2, one["network"].shape).astype("float32")
    one.assign(network=noisy).assign_attrs(subject=str(number)).to_netcdf(f"{number}.nc")
"""


def job(folder, step, **values):
    launch = ROOT / "workflow/dynconn/jobs/launch.py"
    return measured(folder, [launch, step, "log"], json.dumps(values))


def result(task, *jobs):
    return Result(
        task, sum(seconds for seconds, _ in jobs), megabytes=max(peak for _, peak in jobs)
    )


def preprocess(folder, minutes):
    measured(folder, ["-c", RECORDING, ROOT / "workflow", ROOT / "tests", minutes])
    rows = [{"subject": "1", "name": "a", "path": "a_raw.fif"}]
    return [
        job(folder, "preprocess.clean", cleaned="cleaned", recordings=rows, settings={}, seed=0),
        job(folder, "preprocess.epochs", cleaned="cleaned", epochs="epochs", settings={}),
    ]


def bench_recording_length():
    results = []
    for minutes in (10, 100):
        with TemporaryDirectory() as folder:
            task = f"Cleaning and epochs: 32 channels at 512 Hz, {minutes} min"
            results.append(result(task, *preprocess(folder, minutes)))
    return results


def bench_subject_count():
    results = []
    with TemporaryDirectory() as folder:
        preprocess(folder, 1)
        settings = {"networks": {"measures": "plv"}, "min_trials": 5}
        files = {"epochs": "epochs", "networks": "one.nc"}
        job(folder, "connectivity.networks", **files, in_blocks=False, settings=settings)
        measured(folder, ["-c", RELABEL, 120])
        for count in (12, 120):
            rows = "".join(f"{number}\tn/a\tgo\t23\n" for number in range(count))
            Path(folder, "cohort.tsv").write_text("subject\tgroup\tcondition\tn_trials\n" + rows)
            values = {
                "networks": [f"{number}.nc" for number in range(count)],
                "seed": 0,
                "settings": {},
            }
            values |= {
                name: f"{name}.tsv"
                for name in ("cohort", "change_points", "states", "edges", "hubs", "episodes")
            }
            values |= {"evidence": "evidence.nc", "maps": "maps.nc", "methods": ["consensus"]}
            jobs = [
                job(folder, f"states.{step}", **values) for step in ("change_points", "summaries")
            ]
            results.append(result(f"Group steps of `states`: 32 channels, {count} subjects", *jobs))
    return results


def bench_dry_run():
    results = []
    for count in (100, 1000):
        with TemporaryDirectory() as folder:
            for number in range(count):
                Path(folder, f"{number}.edf").write_text("A dry run does not open it.")
            rows = "".join(f"{number}\t{number}.edf\n" for number in range(count))
            Path(folder, "table.tsv").write_text("subject\tpath\n" + rows)
            Path(folder, "my.yaml").write_text(
                "studies: {s: {data: {table: table.tsv}, analyses: [states]}}"
            )
            command = [
                "-m",
                "snakemake",
                "--snakefile",
                ROOT / "Snakefile",
                "--dry-run",
                "--configfile",
                "my.yaml",
            ]
            results.append(
                result(f"Dry run of `states`: {count:,} subjects", measured(folder, command))
            )
    return results
