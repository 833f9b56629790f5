"""Writes one subject of the simulated face study."""

from pathlib import Path

from dynconn.io.layouts.bids_writer import write_bids
from dynconn.io.results import write_json
from dynconn.seeds import generator
from dynconn.settings.recording import Recording
from dynconn.settings.simulations.faces import Faces
from dynconn.simulate.faces import planted_truth, simulate_faces


def run(truth: Path, recordings: list[Recording], settings: Faces, seed: int) -> None:
    (recording,) = recordings
    rng = generator(seed, "faces", recording.subject)
    write_bids(simulate_faces(settings.trials, settings.effect, rng), recording)
    write_json(truth / "truth.json", planted_truth(settings.effect))
