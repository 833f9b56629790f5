"""Writes one subject of the simulated resting study."""

from pathlib import Path

from dynconn.io.layouts.bids_writer import write_bids
from dynconn.io.results import write_json
from dynconn.seeds import generator
from dynconn.settings.recording import Recording
from dynconn.settings.simulations.rest import Rest
from dynconn.simulate.rest import draw_blocks, simulate_rest


def run(truth: Path, recordings: list[Recording], settings: Rest, seed: int) -> None:
    transitions: dict[str, list[float]] = {}
    for task, recording in zip(settings.tasks, recordings, strict=True):
        rng = generator(seed, "rest", recording.subject, task)
        blocks = draw_blocks(task, settings.duration, rng)
        raw = simulate_rest(blocks, settings.duration, settings.effect, rng)
        write_bids(raw if settings.effect else raw.set_annotations(None), recording)
        transitions[task] = blocks.onsets[1:].tolist() if settings.effect else []
    write_json(truth / "truth.json", {"transitions": transitions})
