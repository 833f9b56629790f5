"""Runs one part of an experiment's repeats."""

from importlib import import_module
from inspect import signature
from pathlib import Path

from dynconn.io.results import write_json
from dynconn.seeds import generator


def run(
    measured: Path,
    experiment: str,
    part: int,
    n_parts: int,
    full: bool,
    seed: int,
    data: Path | None = None,
) -> None:
    module = import_module(f"dynconn.replication.experiments.{experiment}")
    real = {"data": data} if "data" in signature(module.repeat).parameters else {}
    rows = [
        {"repeat": repeat} | row
        for repeat in range(part, module.REPEATS["full" if full else "quick"], n_parts)
        for row in module.repeat(generator(seed, experiment, str(repeat)), full, **real)
    ]
    write_json(measured, rows)
