"""Runs one part of an experiment's repeats."""

from importlib import import_module
from pathlib import Path

from dynconn.io.results import write_json
from dynconn.seeds import generator


def run(measured: Path, experiment: str, part: int, n_parts: int, full: bool, seed: int) -> None:
    module = import_module(f"dynconn.replication.experiments.{experiment}")
    rows = [
        {"repeat": repeat} | row
        for repeat in range(part, module.REPEATS["full" if full else "quick"], n_parts)
        for row in module.repeat(generator(seed, experiment, str(repeat)), full)
    ]
    write_json(measured, rows)
