"""Writes one subject of the simulated study of evoked responses."""

from pathlib import Path

from dynconn.io.results import write_json
from dynconn.seeds import generator
from dynconn.settings.recording import Recording
from dynconn.settings.simulations.evoked import Evoked
from dynconn.simulate.evoked import planted_truth, simulate_evoked


def run(truth: Path, recordings: list[Recording], settings: Evoked, seed: int) -> None:
    (recording,) = recordings
    assert recording.path
    rng = generator(seed, "evoked", recording.subject)
    recording.path.parent.mkdir(parents=True, exist_ok=True)
    simulate_evoked(settings.trials, settings.effect, rng).save(recording.path)
    write_json(truth / "truth.json", planted_truth(settings.effect))
