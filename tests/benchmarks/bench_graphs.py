from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from measure import Result, peak_megabytes, timed

from dynconn.methods.transitions.pelt import pelt, running_sums

HOUR, SFREQ = 3600, 256


def bench_pelt():
    rng = np.random.default_rng(0)
    series = np.repeat(rng.standard_normal((12, 2000)), 300, axis=0)
    series += rng.standard_normal(series.shape)
    seconds, ours = timed(lambda: pelt(running_sums(series), 6000, 5))
    megabytes = peak_megabytes()

    import ruptures

    peer_seconds, theirs = timed(
        lambda: ruptures.KernelCPD("linear", 5).fit(series).predict(pen=6000)
    )
    assert ours.tolist() == theirs[:-1]
    task = "PELT: 3,600 windows × 2,000 features"
    return Result(task, seconds, "`ruptures.KernelCPD`", peer_seconds, megabytes)


def bench_transitions():
    from dynconn.io.results import read_json
    from dynconn.settings.analyses.transitions import TransitionsSettings
    from dynconn.settings.preprocess import CleaningSettings
    from dynconn.settings.recording import Recording
    from dynconn.steps.preprocess import clean
    from dynconn.steps.transitions import detect

    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        recording = Recording(subject="1", name="hour", path=write_hour(folder / "hour_raw.fif"))

        def analyse():
            clean.run(folder / "cleaned", [recording], CleaningSettings(), seed=0)
            detect.run(folder / "cleaned", folder / "found", None, TransitionsSettings())

        seconds, _ = timed(analyse)
        found = read_json(folder / "found/recordings.json")[0]["methods"]["segmentation"]["times"]
    assert np.allclose(found, np.arange(300, HOUR, 300), atol=2)
    task = "Transitions: 1 h of 64 channels at 256 Hz, all four methods"
    return Result(task, seconds, note="reading and cleaning included")


def write_hour(path):
    """Noise whose mixing changes every five minutes."""
    import mne

    rng, names = np.random.default_rng(0), mne.channels.make_standard_montage("biosemi64").ch_names
    volts = np.empty((64, HOUR * SFREQ))
    for piece in np.split(volts, 12, axis=1):
        mixing = 4e-6 * rng.standard_normal((64, 64)) * 0.85 ** np.arange(64)
        piece[:] = mixing @ rng.standard_normal(piece.shape)
    mne.io.RawArray(volts, mne.create_info(names, SFREQ, "eeg")).save(path)
    return path
