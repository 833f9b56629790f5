"""Helpers that tests of several parts share."""

import subprocess
import sys
from importlib import import_module
from pathlib import Path

import mne
import numpy as np
import pandas as pd
import yaml

from dynconn.io.channels import montage_positions
from dynconn.simulate.scalp import CAP_32, pink_noise

ROOT = Path(__file__).parents[1]


def snakemake(folder, config, *options, check=True, root=ROOT):
    """Run the workflow in `folder` on a config given as a dict; the result has `.stdout`."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "study.yaml").write_text(yaml.safe_dump(config, sort_keys=False), encoding="utf-8")
    command = [sys.executable, "-m", "snakemake", *options, "--snakefile", root / "Snakefile"]
    command += ["--directory", folder, "--cores", "2", "--configfile", folder / "study.yaml"]
    result = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    assert not check or result.returncode == 0, result.stdout[-4000:]
    return result


def judge(experiment, repeats=1):
    """The claims of a replication experiment after a few quick repeats."""
    module = import_module(f"dynconn.replication.experiments.{experiment}")
    rows = [
        {"repeat": repeat} | row
        for repeat in range(repeats)
        for row in module.repeat(np.random.default_rng(repeat), False)
    ]
    return module.claims(pd.DataFrame(rows))


def plain_eeg(rng, channels=CAP_32, seconds=40, sfreq=128.0, events=("left", "right")):
    """Spatially smooth 1/f noise of about 10 µV, with an event every 2.5 s."""
    n_times = round(seconds * sfreq)
    mixing = 1 + 0.5 * rng.standard_normal((len(channels), 6))
    data = mixing @ pink_noise(6, n_times, sfreq, rng) + 0.3 * rng.normal(
        size=(len(channels), n_times)
    )
    raw = mne.io.RawArray(4e-6 * data, mne.create_info(list(channels), sfreq, "eeg"))
    onsets = np.arange(2, seconds - 2, 2.5) if events else []
    return raw.set_annotations(mne.Annotations(onsets, 0, np.resize(events, len(onsets))))


def scalp_eeg(rng, seconds=40, sfreq=128.0):
    """Noise that varies smoothly over the scalp, so that neighbours predict a channel."""
    places = np.array([montage_positions()[name] for name in CAP_32])
    centres = places[rng.integers(32, size=24)] + rng.normal(0, 0.01, (24, 3))
    gains = np.exp(-np.sum((places[:, None] - centres) ** 2, axis=2) / (2 * 0.06**2))
    raw = plain_eeg(rng, seconds=seconds, sfreq=sfreq)
    raw[:] = 5e-6 * gains @ pink_noise(24, raw.n_times, sfreq, rng)
    return with_added(raw, rng.normal(0, 3e-7, (32, raw.n_times)))


def with_added(raw, signal):
    changed = raw.copy()
    changed[:] = raw.get_data() + signal
    return changed
