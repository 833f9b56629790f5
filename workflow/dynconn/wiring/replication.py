"""The jobs of the replication report."""

import os
from pathlib import Path
from typing import Literal

from dynconn.errors import InputError
from dynconn.wiring.code_hash import PACKAGE, code_hash

MEASURED = "results/replication/measured/{experiment}/{part}.json"
EXPERIMENTS = sorted(file.stem for file in PACKAGE.glob("replication/experiments/[!_]*.py"))


def count_parts(setting: bool | Literal["quick", "full"]) -> int:
    """Into how many jobs an experiment's repeats are split, to spread them over a cluster."""
    return 10 if setting == "full" else 1


def real_recordings(configured: Path | None) -> Path | None:
    if configured and not configured.is_dir():
        raise InputError(f"`validation_data` names {configured}, which is no folder. Correct it.")
    folder = configured or os.environ.get("DYNCONN_TEST_DATA")
    return Path(folder).resolve() if folder and Path(folder).is_dir() else None


def experiment_code(experiment: str) -> str:
    """The steps import experiments by name, which the hash of their own code cannot follow."""
    return code_hash(f"dynconn.replication.experiments.{experiment}")
