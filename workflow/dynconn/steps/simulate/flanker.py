"""Writes one subject of the simulated flanker study."""

from pathlib import Path

from dynconn.io.layouts.bids_writer import write_bids
from dynconn.io.results import write_json
from dynconn.seeds import generator
from dynconn.settings.recording import Recording
from dynconn.settings.simulations.flanker import Flanker
from dynconn.simulate.flanker import planted_truth, simulate_flanker


def run(truth: Path, recordings: list[Recording], settings: Flanker, seed: int) -> None:
    (recording,) = recordings
    rng = generator(seed, "flanker", recording.subject)
    raw, evoked = simulate_flanker(
        settings.trials, settings.effect_of(recording.subject), rng, settings.tones
    )
    write_bids(raw, recording)
    write_json(truth / "evoked.json", evoked)
    write_json(truth / "truth.json", planted_truth(settings.effect, settings.tones))
