from pathlib import Path
from tempfile import TemporaryDirectory

import edfio
import mne
import numpy as np
from measure import Result, peak_megabytes, timed

from dynconn.methods.seizure.montage import STANDARD_PAIRS
from dynconn.settings.analyses.seizure import SeizureSettings
from dynconn.settings.recording import Recording
from dynconn.simulate.scalp import pink_noise
from dynconn.steps.seizure import detect

PAIRS = [
    *STANDARD_PAIRS,
    ("T7", "FT9"),
    ("FT9", "FT10"),
    ("FT10", "T8"),
    ("C3", "Cz"),
    ("Cz", "C4"),
]
HOURS, PIECE = 24, 600


def write_day(path):
    """A day of 23 channels at 256 Hz, as copies of ten minutes that fit in memory."""
    noise = 30 * pink_noise(len(PAIRS), PIECE * 256, 256, np.random.default_rng(0))
    signals = [
        edfio.EdfSignal(own, 256, label="-".join(pair), physical_dimension="uV")
        for own, pair in zip(noise, PAIRS, strict=True)
    ]
    content, header_size = edfio.Edf(signals).to_bytes(), 256 * (1 + len(PAIRS))
    with path.open("wb") as file:
        # Bytes 236 to 244 of an EDF header count its one-second records.
        file.write(content[:236] + f"{HOURS * 3600:<8}".encode() + content[244:header_size])
        for _ in range(HOURS * 3600 // PIECE):
            file.write(content[header_size:])


def bench_seizure_day():
    with TemporaryDirectory() as scratch:
        folder, settings = Path(scratch), SeizureSettings()
        write_day(folder / "day.edf")
        recordings = [Recording(subject="01", name="day", path=folder / "day.edf")]
        seconds, _ = timed(
            lambda: detect.run(
                folder / "a", folder / "b", recordings, None, None, settings, settings
            )
        )
        megabytes = peak_megabytes()
        raw = mne.io.read_raw(folder / "day.edf").crop(0, 3600)
        peer_seconds, _ = timed(lambda: raw.load_data().filter(0.5, 30))
    task = "Three seizure detectors: 24 h of 23 channels at 256 Hz, from EDF"
    peer = "MNE, only loading and filtering, scaled from 1 h"
    note = f"{HOURS * 3600 / seconds:,.0f} times real time"
    return Result(task, seconds, peer, HOURS * peer_seconds, megabytes, note)
