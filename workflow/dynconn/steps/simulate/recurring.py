"""Writes one subject of the simulated study of recurring states."""

from pathlib import Path

import mne
import numpy as np

from dynconn.io.results import write_table
from dynconn.methods.runs import constant_runs
from dynconn.seeds import generator
from dynconn.settings.recording import Recording
from dynconn.settings.simulations.recurring import DWELL, Recurring
from dynconn.simulate import recurring


def run(truth: Path, recordings: list[Recording], settings: Recurring, seed: int) -> None:
    info, positions = recurring.cap()
    sfreq, n_times = info["sfreq"], round(settings.duration * info["sfreq"])
    patterns = recurring.draw_patterns(settings.states, len(positions), generator(seed, "states"))
    rng = generator(seed, "recurring", recordings[0].subject)
    timelines = [
        recurring.draw_timeline(settings.states, n_times, sfreq, dwell, rng)
        for dwell in DWELL.values()
    ]
    background = recurring.mixed_noise(positions, len(DWELL) * n_times, sfreq, rng)
    values = recurring.with_states(
        background, positions, sfreq, patterns, np.concatenate(timelines), settings.effect, rng
    )
    visits = []
    for row, part, timeline in zip(
        recordings, np.hsplit(values, len(DWELL)), timelines, strict=True
    ):
        assert row.path
        row.path.parent.mkdir(parents=True, exist_ok=True)
        mne.io.RawArray(5e-6 * part, info).save(row.path)
        visits += [
            {"subject": row.subject, "recording": row.name, "start": start / sfreq}
            | {"stop": stop / sfreq, "condition": f"Planted {'ABCDEFGH'[timeline[start]]}"}
            for start, stop in constant_runs(timeline)
        ]
    write_table(truth / "visits.tsv", visits if settings.effect else [], list(visits[0]))
